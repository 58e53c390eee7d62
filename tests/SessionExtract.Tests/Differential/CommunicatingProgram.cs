namespace SessionExtract.Tests.Differential;

/// <summary>
/// Generates an MPI program from patterns that are right by themselves, with now and then a slip that shows only for
/// some N, input, rank or pass. <c>u</c> is equal on the ranks of the current communicator, and <c>v</c> is each rank's
/// own.
/// </summary>
internal sealed class CommunicatingProgram
{
    public const int MostInput = 3;

    /// <summary>Enough passes of a loop to reach the slips that only induction finds.</summary>
    public const int LargeInput = 15;

    private readonly Dice _dice;
    private readonly bool _hasInput;
    private readonly RankExpressions _expressions;
    private readonly CommunicationPatterns _patterns;
    private bool _inFunction;
    private int _functions;
    private int _names;
    private int _budget;

    public CommunicatingProgram(int seed)
    {
        _dice = new Dice(seed);
        _hasInput = _dice.OneIn(2);
        bool allowsWildcards = _dice.OneIn(5);
        _expressions = new RankExpressions(_dice, _hasInput, slipOdds: _dice.Pick(30, 10, 6, 4));
        _patterns = new CommunicationPatterns(_dice, looks: new Dice(~seed), _expressions, allowsWildcards);
        HasFewInputs = !_hasInput || _dice.OneIn(2);
    }

    /// <summary>
    /// Whether it aborts on all inputs but 0 to <see cref="MostInput"/>, or has none: then a few runs are all its runs.
    /// </summary>
    public bool HasFewInputs { get; }

    private string Me => _expressions.Team.Rank;

    private string Np => _expressions.Team.Size;

    private string Comm => _expressions.Team.Communicator;

    public string Generate()
    {
        string text = """
            #include <mpi.h>
            #include <stdlib.h>
            #define INT 1, MPI_INT
            #define INT32 1, MPI_INT32_T
            #define BYTES sizeof(int), MPI_BYTE
            #define EVEN 0
            enum { ODD = 1 };
            #define SEND(data, peer, tag, comm) MPI_Send(&v, data, peer, tag, comm)
            #define RECV(data, peer, tag, comm) MPI_Recv(&w, data, peer, tag, comm, &status)
            #define ISEND(data, peer, tag, comm, request) MPI_Isend(&v, data, peer, tag, comm, request)
            #define IRECV(data, slot, peer, tag, comm, request) MPI_Irecv(slot, data, peer, tag, comm, request)
            #define SHIFT(data, to, from, tag, comm) MPI_Sendrecv(&v, data, to, tag, &w, data, from, tag, comm, &status)
            struct team { MPI_Comm comm; int me, np; };
            static int input;

            """;
        for (int count = _dice.Pick(0, 0, 1, 2); _functions < count; _functions++)
        {
            (_expressions.Team, _inFunction) = (new GeneratedTeam("t->comm", "t->me", "t->np"), true);
            text +=
                $"static int f{_functions}(struct team *t, int u)\n{{\n{Body(_dice.Between(1, 2))}    return u;\n}}\n";
        }

        (_expressions.Team, _inFunction) = (GeneratedTeam.World, false);
        string reading =
            !_hasInput ? ""
            : _dice.OneIn(2) ? "input = atoi(argv[1]);"
            : "input = rank ? -1 : atoi(argv[1]); MPI_Bcast(&input, 1, MPI_INT, 0, MPI_COMM_WORLD);";
        string limits =
            _hasInput && HasFewInputs ? $" if (input < 0 || input > {MostInput}) MPI_Abort(MPI_COMM_WORLD, 1);" : "";
        string refusal = _dice.OneIn(4)
            ? $" if ({_dice.Pick("size < 2", "size < 2", "size % 2", "size > 4")}) MPI_Abort(MPI_COMM_WORLD, 1);"
            : "";
        return text
            + $$"""
                int main(int argc, char **argv)
                {
                    int rank, size, u = 1;
                    MPI_Init(&argc, &argv); MPI_Comm_rank(MPI_COMM_WORLD, &rank); MPI_Comm_size(MPI_COMM_WORLD, &size);
                    {{reading}}{{limits}}{{refusal}}
                {{Body(_dice.Between(1, 4))}}    MPI_Finalize();
                    return 0;
                }

                """;
    }

    private string Body(int budget)
    {
        string text = $"    int v = {Me}, w = 0; MPI_Status status;\n";
        for (_budget = budget; _budget > 0; )
        {
            text += Statement(1, inLoop: false);
        }

        return text;
    }

    private string Block(int depth, bool inLoop) =>
        "{\n"
        + $"{string.Concat(Enumerable.Range(0, _dice.Pick(1, 1, 2)).Select(_ => Statement(depth + 1, inLoop)))}"
        + $"{new string(' ', 4 * depth)}}}";

    private string Statement(int depth, bool inLoop)
    {
        _budget--;
        string text = _dice.Below(depth > 3 || _budget < -2 ? 13 : 22) switch
        {
            0 when inLoop =>
                $"{_patterns.Collective()} if ({_expressions.Condition()}) {_dice.Pick("break", "continue")};",
            1 when _inFunction && _expressions.Team.Rank == "t->me" => $"if ({_expressions.Condition()}) return u;",
            2 or 3 when _functions > 0 =>
                $"{{ struct team team = {{{Comm}, {Me}, {Np}}}; u = {Callee()}(&team, {_expressions.Uniform()}); }}",
            4 => _dice.Pick(
                $"u = ({_expressions.Uniform()} + u) % 4;",
                $"v = ({Me} + {_expressions.Uniform()}) % 3;",
                $"if ({Me} == 1) v = {_expressions.Uniform()};"
            ),
            5 or 6 or 7 => _patterns.Collective(),
            13 or 14 => $"if ({_expressions.Condition()}) {Block(depth, inLoop)}"
                + (_dice.OneIn(2) ? $" else {Block(depth, inLoop)}" : ""),
            15 when $"skip{_names++}" is var label =>
                $"if ({_expressions.Condition()}) goto {label}; {Block(depth, inLoop)} {label}:;",
            16 => Subteam(depth),
            17 => $"if ({_expressions.Own()}) {{ {_patterns.Collective(7)} }} else {{ {_patterns.Collective(7)} }}",
            > 17 => Loop(depth),
            _ => _patterns.Exchange(),
        };
        return $"{new string(' ', 4 * depth)}{text}\n";
    }

    private string Callee() =>
        _dice.OneIn(3) ? $"({_expressions.Condition()} ? f0 : f{_functions - 1})" : $"f{_dice.Below(_functions)}";

    private string Loop(int depth)
    {
        (string i, string limit) = (
            $"i{_names++}",
            _expressions.Slip(
                _dice.Pick("2", "3", Np, $"{Np} - 1", _hasInput ? "input" : "2", _hasInput ? "input" : "9")
            )
        );
        limit = _expressions.Counters.Count > 0 && limit == "9" ? "2" : limit;
        _expressions.Counters.Add(i);
        string body = Block(depth, inLoop: true);
        _expressions.Counters.Remove(i);
        return _dice.Below(8) switch
        {
            0 => $"for (int {i} = {limit}; {i} > 0; {i}--) {body}",
            1 => $"{{ int {i} = 0; do {body} while (++{i} < {limit}); }}",
            2 => $"for (int {i} = 1; {i} <= {limit}; {i} *= 2) {body}",
            3 => $"for (int {i} = 0, more = 1; more; {i}++) {{ int mine = {i} < {_dice.Pick(Me, limit)}; "
                + $"MPI_Allreduce(&mine, &more, 1, MPI_INT, {_dice.Pick("MPI_MAX", "MPI_LOR", "MPI_MIN", "MPI_SUM")}, "
                + $"{Comm}); {body} }}",
            4 => $"for (int {i} = 0, times = {_expressions.Slip("u", "v")}; {i} < times; {i}++) {body}",
            _ => $"for (int {i} = 0; {i} < {limit}; {i}++) {body}",
        };
    }

    private string Subteam(int depth)
    {
        (GeneratedTeam outer, int n) = (_expressions.Team, _names++);
        string colour = _dice.Pick($"{Me} % 2", $"{Me} / 2", $"{Me} < {Np} / 2", $"{Me} ? 0 : MPI_UNDEFINED", "0");
        string making = _dice.OneIn(4)
            ? $"MPI_Comm_dup({Comm}, &c{n})"
            : $"MPI_Comm_split({Comm}, {colour}, {_dice.Pick(Me, Me, "0", $"-{Me}")}, &c{n})";
        _expressions.Team = new GeneratedTeam($"c{n}", $"me{n}", $"np{n}", outer);
        string body = Block(depth, inLoop: false);
        _expressions.Team = outer;
        return $"{{ MPI_Comm c{n}; int me{n}, np{n}, kept = u; {making}; if (c{n} != MPI_COMM_NULL) {{ "
            + $"MPI_Comm_rank(c{n}, &me{n}); MPI_Comm_size(c{n}, &np{n}); {body} MPI_Comm_free(&c{n}); }} "
            + $"u = {_expressions.Slip("kept", "u")}; }}";
    }
}
