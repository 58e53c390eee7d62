using SessionExtract.Findings;

namespace SessionExtract.Pabble.Skeletons;

/// <summary>
/// Writes an MPI C program that follows a protocol. Every process walks the whole protocol in order and does its own
/// part, so no cycle of waiting can form, however little MPI buffers.
/// </summary>
internal sealed class SkeletonWriter
{
    private const string Indent = "    ";
    private const int UsualRepeats = 2;

    private readonly Protocol _protocol;
    private readonly CodeWriter _code = new(Indent) { Depth = 1 };
    private readonly SkeletonNames _names;
    private readonly SkeletonResources _resources;
    private readonly SkeletonInputs _inputs;
    private readonly SkeletonCalls _calls;

    /// <summary>The C loops around the current statement, innermost last. A <c>foreach</c> is null.</summary>
    private readonly List<RecLoop?> _loops = [];

    private SkeletonWriter(Protocol protocol, IndexSolver solver)
    {
        _protocol = protocol;
        _names = new SkeletonNames(protocol);
        _resources = new SkeletonResources(protocol, _names);
        _inputs = new SkeletonInputs(protocol, _names, _resources.Functions);
        _calls = new SkeletonCalls(protocol, _names, _resources, solver, _code);
    }

    /// <exception cref="InputException">The protocol is ill-formed, or asks for what MPI does not have.</exception>
    public static string Write(Protocol protocol)
    {
        WellFormedness.Require(protocol);
        using var solver = new IndexSolver();
        return new SkeletonWriter(protocol, solver).Program();
    }

    private static bool MayContinue(Block block, string label) =>
        block.Descendants().Any(statement => statement is ContinueStatement jump && jump.Label == label);

    /// <summary>
    /// Whether every path ends in a <c>continue</c>: of <paramref name="label"/>, or if that is null, of any.
    /// </summary>
    private static bool MustContinue(Block block, string? label) =>
        block.Statements.Any(statement =>
            statement switch
            {
                ContinueStatement jump => label is null || jump.Label == label,
                ChoiceStatement choice => choice.Branches.All(branch => MustContinue(branch, label)),
                RecStatement inner => MustContinue(inner.Body, label),
                _ => false,
            }
        );

    private string Program()
    {
        // The body comes first, since it decides what must be declared.
        Block(_protocol.Body, IndexScope.Of(_protocol));
        _code.Blank();
        _resources.WriteRelease(_code);
        _code.Lines("MPI_Finalize();\nreturn EXIT_SUCCESS;");

        var resources = new CodeWriter(Indent) { Depth = 1 };
        resources.Lines(string.Join('\n', _names.IndexDeclarations));
        resources.Blank();
        _resources.WriteSetup(resources);
        resources.Blank();

        var inputs = new CodeWriter(Indent) { Depth = 1 };
        _inputs.Write(inputs);
        inputs.Blank();

        return $$"""
            // A skeleton of the protocol '{{_protocol.Name}}'. Put the computation where a comment says COMPUTE.
            // Usage: mpiexec -n COUNT ./{{_protocol.Name}}{{string.Concat(
                _inputs.Arguments.Select(name => $" [{name}]")
            )}}

            #include <mpi.h>
            #include <stdint.h>
            #include <stdio.h>
            #include <stdlib.h>

            {{string.Join("\n\n", _resources.Functions.Values)}}

            int main(int argc, char **argv)
            {
                int rank, size;
                MPI_Init(&argc, &argv);
                MPI_Comm_rank(MPI_COMM_WORLD, &rank);
                MPI_Comm_size(MPI_COMM_WORLD, &size);

            {{inputs}}{{resources}}{{_code}}}

            """.ReplaceLineEndings(
            "\n"
        );
    }

    private void Block(Block block, IndexScope scope)
    {
        foreach (Statement statement in block.Statements)
        {
            _code.Blank();
            _code.Comments(statement.Comments.Select(SkeletonNames.Comment));
            if (statement is MessageStatement message)
            {
                _code.Comments([
                    SkeletonNames.Comment(
                        ProtocolPrinter.Head(message) + (message.Remark is null ? "" : $" ({message.Remark})")
                    ),
                ]);
            }

            Statement(statement, scope);
        }

        _code.Comments(block.ClosingComments.Select(SkeletonNames.Comment));
    }

    private void Statement(Statement statement, IndexScope scope)
    {
        switch (statement)
        {
            case MessageStatement message when StatedCollective.Of(_protocol, message) is { } collective:
                _calls.WriteCollective(message, collective, scope);
                break;
            case MessageStatement message when Ranges.Invert(message) is var (receivers, source):
                _calls.WriteShift(message, receivers, source, scope);
                break;
            case MessageStatement message:
                Statement(Ranges.AsLoops(message, scope), scope);
                break;
            case ForeachStatement loop:
                string counter = _names.Variable(loop.Counter);
                _code.Line(
                    $"for (int {counter} = {_names.Expression(loop.Low)}; "
                        + $"{_names.AtMost(counter, loop.High)}; {counter}++) {{"
                );
                _loops.Add(null);
                Indented(loop.Body, scope.Inside(loop));
                _loops.RemoveAt(_loops.Count - 1);
                _code.Line("}");
                break;
            case RecStatement rec when MayContinue(rec.Body, rec.Label):
                Rec(rec, scope);
                break;
            case ChoiceStatement { Branches.Length: > 1 } choice:
                Choice(choice, scope);
                break;
            case ContinueStatement jump:
                RecLoop target = _loops.Last(loop => loop?.Label == jump.Label)!;
                _code.Line(
                    target == _loops[^1]
                        ? "continue;"
                        : $"goto {target.JumpTarget ??= _names.Fresh($"continue_{jump.Label}")};"
                );
                break;
            default:
                // One after the other is one of the orders that 'par' allows.
                foreach (Block block in statement.Blocks)
                {
                    Block(block, scope);
                }

                break;
        }
    }

    private void Indented(Block block, IndexScope scope)
    {
        _code.Depth++;
        if (block.Remark is not null)
        {
            _code.Comments([SkeletonNames.Comment(block.Remark)]);
        }

        Block(block, scope);
        _code.Depth--;
    }

    private void Rec(RecStatement rec, IndexScope scope)
    {
        string round = _names.Fresh($"{rec.Label}_round");
        var loop = new RecLoop(
            rec.Label,
            round,
            new(() => _inputs.Steering($"{rec.Label}_repeats", UsualRepeats, $"how often {rec.Label} goes round again"))
        );
        bool endless = MustContinue(rec.Body, null);
        _code.Comments(
            endless ? ["COMPUTE: the protocol never falls out of this loop; decide when the program should."] : []
        );
        _code.Line(
            $"for (int {round} = 0;{(endless ? $" {round} <= {loop.Repeats.Value}" : "")}; {round}++) {{",
            $"rec {rec.Label}",
            aligned: false
        );
        _loops.Add(loop);
        Indented(rec.Body, scope);
        _loops.RemoveAt(_loops.Count - 1);
        _code.Lines(endless ? "" : Indent + "break;");
        _code.Lines(loop.JumpTarget is null ? "}" : $"{loop.JumpTarget}:;\n}}");
    }

    // Telling the others of a decision would add messages that the protocol does not have, so all read it from the
    // command line.
    private void Choice(ChoiceStatement choice, IndexScope scope)
    {
        List<Block> branches = [.. choice.Branches];
        RecLoop? steered = _loops.LastOrDefault(loop =>
            loop is not null && branches.Any(branch => MayContinue(branch, loop.Label))
        );
        Block? exit = steered is null
            ? null
            : branches
                .Where(branch => !MustContinue(branch, steered.Label))
                .OrderBy(branch => (MustContinue(branch, null), MayContinue(branch, steered.Label)))
                .FirstOrDefault();
        Block last = exit ?? branches[^1];
        branches.RemoveAt(branches.FindLastIndex(branch => ReferenceEquals(branch, last)));

        // A branch that goes round again is taken only while each loop that it continues has rounds left.
        string[] RoundsLeft(Block branch) =>
            exit is null
                ? []
                :
                [
                    .. _loops
                        .OfType<RecLoop>()
                        .Where(loop => loop == steered || MayContinue(branch, loop.Label))
                        .Select(loop => $"{loop.Round} < {loop.Repeats.Value}"),
                ];
        string? picked =
            exit is not null && branches.Count == 1
                ? null
                : _inputs.Steering("branch", 0, $"taken in a choice at {choice.Chooser}");
        _code.Comments([$"COMPUTE: {choice.Chooser} decides. Each process that takes part must take the same branch."]);
        for (int i = 0; i < branches.Count; i++)
        {
            string?[] tests = [.. RoundsLeft(branches[i]), picked is null ? null : $"{picked} == {i}"];
            _code.Line($"{(i == 0 ? "" : "} else ")}if ({string.Join(" && ", tests.OfType<string>())}) {{");
            Indented(branches[i], scope);
        }

        if (!last.Statements.IsEmpty)
        {
            _code.Line("} else {");
            Indented(last, scope);
        }

        _code.Line("}");
    }

    /// <summary>The C loop of a <c>rec</c>.</summary>
    private sealed record RecLoop(string Label, string Round, Lazy<string> Repeats)
    {
        public string? JumpTarget { get; set; }
    }
}
