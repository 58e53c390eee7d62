using SessionExtract.Limits;
using SessionExtract.Pabble;

namespace SessionExtract.Reports.Charts;

/// <summary>
/// A row of the sequence chart: one statement or, in a long protocol, neighbours of one kind, so that its shape still
/// shows.
/// </summary>
internal sealed record ChartRow(List<Statement> Statements, Traffic Traffic)
{
    /// <summary>Empty for a loop, a choice or a jump.</summary>
    public List<MessageTraffic> Flows => [.. Statements.OfType<MessageStatement>().Select(message => Traffic[message])];

    /// <summary>The comments above it. Of several chains of calls, only the outermost functions are named.</summary>
    public IEnumerable<string> Asides =>
        Statements.Skip(1).All(statement => statement.Comments.IsEmpty)
            ? Statements[0].Comments
            :
            [
                string.Join(
                    ", ",
                    Statements
                        .SelectMany(statement => statement.Comments)
                        .Select(comment => comment.Split(" > ")[0])
                        .Distinct()
                ),
            ];

    public (string Title, string Detail) Caption =>
        Flows switch
        {
            [var only] => (only.Statement.Signature, Captions.Route(only.Statement)),
            [{ Team.Count: > 0 }, ..] all => (
                $"{all.Count} collectives",
                string.Join(", ", all.CountBy(Function).Select(Tally))
            ),
            var all => (all[0].Statement.Signature, $"{all.Count} statements, {all[0].Statement.Remark}"),
        };

    public static List<ChartRow> Of(Block block, Traffic traffic)
    {
        List<ChartRow> rows = [];
        foreach (Statement statement in block.Statements)
        {
            if (
                traffic.Flows.Length > ProtocolLimits.MostUnfoldedRows
                && statement is MessageStatement message
                && rows is [.., { Statements: [MessageStatement first, ..] } last]
                && AreAlike(traffic[first], traffic[message])
            )
            {
                last.Statements.Add(statement);
            }
            else
            {
                rows.Add(new ChartRow([statement], traffic));
            }
        }

        return rows;
    }

    /// <summary>Collectives of one team, or messages from one line of the source.</summary>
    private static bool AreAlike(MessageTraffic one, MessageTraffic other) =>
        one.Team.SetEquals(other.Team)
        && (
            one.Team.Count > 0
            || (one.Statement.Signature, one.Statement.Remark) == (other.Statement.Signature, other.Statement.Remark)
        );

    private static string Tally(KeyValuePair<string, int> calls) =>
        calls.Value > 1 ? $"{calls.Key} × {calls.Value}" : calls.Key;

    private string Function(MessageTraffic flow) =>
        StatedCollective.Of(Traffic.Instance.Protocol, flow.Statement)!.Function;
}
