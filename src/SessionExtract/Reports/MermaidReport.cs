using System.Text;
using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Reports.Charts;

namespace SessionExtract.Reports;

/// <summary>
/// A diagram that GitHub and GitLab draw: the wait-for graph of a deadlock, or else the protocol as a sequence.
/// </summary>
internal sealed class MermaidReport(Traffic traffic)
{
    private readonly StringBuilder _text = new("sequenceDiagram\n");
    private readonly Lanes _lanes = new(traffic);

    /// <summary>Null if there is nothing to draw.</summary>
    public static string? Render(Presentation presentation) =>
        presentation.Report.Findings.FirstOrDefault(finding => presentation.IsError(finding) && !finding.Waits.IsEmpty)
            is { } stuck
            ? WaitGraph(stuck, presentation.Sources)
        : Traffic.Of(presentation.Report) is { } traffic ? new MermaidReport(traffic).Sequence()
        : null;

    private static string WaitGraph(Finding finding, Sources sources)
    {
        var text = new StringBuilder("flowchart LR\n");
        foreach ((int index, Involved call) in Captions.Nodes(finding).Index())
        {
            (string ranks, string function, string place) = Captions.Of(call, sources);
            string label = string.Join(
                "<br>",
                new[] { ranks, function, place }.Where(part => part.Length > 0).Select(Escape)
            );
            text.Append($"    C{index}[\"{label}\"]\n");
        }

        return text.AppendJoin("", finding.Waits.Select(edge => $"    C{edge.Waiter} -->|waits for| C{edge.Awaited}\n"))
            .ToString();
    }

    /// <summary>Keeps what is sure to be plain text to Mermaid, and gives the rest by number.</summary>
    private static string Escape(string text) =>
        string.Concat(
            text.EnumerateRunes()
                .Select(rune =>
                    Rune.IsLetterOrDigit(rune)
                    || " _.,:()[]+-*/=!?…→".Contains(rune.ToString(), StringComparison.Ordinal)
                        ? rune.ToString()
                        : $"#{rune.Value};"
                )
        );

    private string Sequence()
    {
        foreach ((int index, Lane lane) in _lanes.All.Index())
        {
            Write(1, $"participant R{index} as {Escape(lane.Name)}");
        }

        WriteNote(1, $"{traffic.Instance.Protocol.Name} with {Captions.Shape(traffic)}");
        Write(1, traffic.Instance.Protocol.Body);
        return _text.ToString();
    }

    private static string Span(int first, int last) => first == last ? $"R{first}" : $"R{first},R{last}";

    private void Write(int depth, Block block)
    {
        int before = _text.Length;
        foreach (Statement statement in block.Statements)
        {
            switch (statement)
            {
                case MessageStatement message:
                    Write(depth, traffic[message]);
                    break;
                case ContinueStatement again:
                    WriteNote(depth, $"repeat {again.Label}");
                    break;
                case { Blocks.IsEmpty: false }:
                    WriteFrame(depth, statement);
                    break;
            }
        }

        // Mermaid cannot lay out a frame with nothing in it.
        if (_text.Length == before)
        {
            WriteNote(depth, "no messages");
        }
    }

    private void WriteFrame(int depth, Statement statement)
    {
        (string opening, string between) = statement switch
        {
            ChoiceStatement => ("alt", "else"),
            ParStatement => ("par", "and"),
            _ => ("loop", ""),
        };
        foreach ((int index, Block block) in statement.Blocks.Index())
        {
            Write(depth, $"{(index == 0 ? opening : between)} {Escape(Captions.Of(statement, index))}".TrimEnd());
            Write(depth + 1, block);
        }

        Write(depth, "end");
    }

    private void Write(int depth, MessageTraffic flow)
    {
        MessageStatement message = flow.Statement;
        if (_lanes.Of(flow.Team) is [var first, ..] team)
        {
            Write(
                depth,
                $"Note over {Span(first, team[^1])}: {Escape($"{message.Signature}, {Captions.Route(message)}")}"
            );
        }

        foreach ((int from, int to) in _lanes.Arrows(flow))
        {
            Write(
                depth,
                $"R{from}->>R{to}: {Escape(from == to ? $"{message.Signature} to {message.To}" : message.Signature)}"
            );
        }
    }

    private void WriteNote(int depth, string note) =>
        Write(depth, $"Note over {Span(0, _lanes.All.Length - 1)}: {Escape(note)}");

    private void Write(int depth, string line) => _text.Append(' ', 4 * depth).Append(line).Append('\n');
}
