using SessionExtract.Evaluation.Control;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Limits;
using SessionExtract.Summaries;

namespace SessionExtract.Pipeline;

/// <summary>
/// Proves that the messages of a library's function pair up, which the function layer cannot. The whole-program layer
/// is given a <c>main</c> that calls the function once on all ranks, with nothing known of its arguments or of globals.
/// </summary>
internal sealed class EntryTrial
{
    private const string Outside = "the caller's ";

    private static readonly IntLiteral s_everyone = new KnownEffects([]).Constants.Everyone;
    private static readonly IntLiteral s_datatype = new KnownEffects([]).Constants.Bytes;

    private readonly CProgram _library;
    private readonly FunctionSummary _entry;
    private readonly Question _question;
    private readonly HashSet<Variable> _globals = [];

    /// <summary>How often the code names the communicator of all ranks, other than to abort.</summary>
    private int _usesOfEveryone;

    public EntryTrial(CProgram library, FunctionSummary entry, Question question)
    {
        (_library, _entry, _question) = (library, entry, question);
        List<Function> reached = [entry.Function];
        for (int i = 0; i < reached.Count && Size <= PipelineLimits.TrialInstructions; i++)
        {
            void Note(Expr expr)
            {
                if (expr is FunctionAddress { Function: var callee } && !reached.Contains(callee))
                {
                    reached.Add(callee);
                }
                else if (expr is AddressOf { Variable: { Storage: Storage.Static, Text: null } global })
                {
                    _globals.Add(global);
                }
                else if (expr is IntLiteral literal)
                {
                    TakesAnySource |= literal.Name == "MPI_ANY_SOURCE";
                    _usesOfEveryone += literal.Value == s_everyone.Value ? 1 : 0;
                }
            }

            foreach (BasicBlock block in reached[i].Body?.Blocks ?? [])
            {
                Size += block.Instructions.Count + 1;
                block.Instructions.ForEach(instruction => Syntax.Walk(instruction, Note));
                block.Instructions.OfType<Call>().ToList().ForEach(call => Note(call.Callee));
                Syntax.Walk(block.Terminator, Note);
                _usesOfEveryone -= block.Instructions.Count(each =>
                    each
                        is Call
                        {
                            Callee: FunctionAddress { Function.Name: "MPI_Abort" },
                            Arguments: [{ Value: IntLiteral all }, ..]
                        }
                    && all.Value == s_everyone.Value
                );
            }
        }

        Reached = [.. reached];
    }

    /// <summary>The function and all that it names.</summary>
    public ImmutableArray<Function> Reached { get; }

    /// <summary>What the proof takes for granted.</summary>
    public ImmutableArray<string> Assumptions { get; private set; } = [];

    /// <summary>Whether a receive may take what a faster rank sends after its own call has returned.</summary>
    public bool TakesAnySource { get; private set; }

    /// <summary>Whether it failed only because it needs sends to be buffered.</summary>
    public bool NeedsBuffering { get; private set; }

    private int Size { get; set; }

    /// <summary>
    /// The summary of the function as a collective one, with the fewest parameters that must agree; null if it is not
    /// proved.
    /// </summary>
    public FunctionSummary? Run()
    {
        if (
            Size > PipelineLimits.TrialInstructions
            || TakesAnySource
            || _entry is not { Communicators: [var communicator], Starts: [], Completes: [] }
        )
        {
            return null;
        }

        ImmutableArray<Register> parameters = _entry.Function.Body!.Parameters;
        List<Register> agreed = [.. parameters.Where(each => each.Type != Scalar.Pointer && each.Name != communicator)];

        // All ranks stand for any communicator only to code that cannot tell the two apart.
        bool isNamed =
            communicator == s_everyone.Name
            || (_usesOfEveryone == 0 && parameters.Any(each => each.Name == communicator));
        if (!isNamed || OpenChecks(communicator, agreed) is not { } open)
        {
            return null;
        }

        foreach (
            Register parameter in agreed
                .ToArray()
                .Where(each =>
                    !_entry.Datatypes.Contains(each.Name)
                    && OpenChecks(communicator, [.. agreed.Except([each])], open) is not null
                )
        )
        {
            agreed.Remove(parameter);
        }

        return _entry with
        {
            NotCollective = null,
            Requires = [.. agreed.Select(each => each.Name)],
            Ensures = [],
        };
    }

    private static Binary IsBelow(Expr rank, Expr size) =>
        new(
            BinaryOp.LogicalAnd,
            new Binary(BinaryOp.GreaterOrEqual, rank, new IntLiteral(0, Scalar.I64), Scalar.I32),
            new Binary(BinaryOp.Less, rank, size, Scalar.I32),
            Scalar.I32
        );

    private static Call Calling(Function function, Register? result, params IEnumerable<Expr> arguments) =>
        new(
            result,
            new FunctionAddress(function),
            [.. arguments.Select(each => new Argument(each, null, IsReadOnly: false))],
            null,
            function.Span
        );

    /// <summary>
    /// How many checks stay open; null if those are too many, or if some N is not proved free of deadlock.
    /// </summary>
    private int? OpenChecks(string communicator, List<Register> agreed, int most = int.MaxValue)
    {
        Report report = Analysis.Run(
            Program(communicator),
            new Question
            {
                Sizes = new SizeRange(PipelineLimits.TrialSize, PipelineLimits.TrialSize),
                Buffering = _question.Buffering,
                SilentFunctions = _question.SilentFunctions,
                UniformNames = [.. agreed.Select(each => Outside + each.Name)],
                Cancellation = _question.Cancellation,
            }
        );
        NeedsBuffering |=
            most == int.MaxValue
            && report.Findings.Any(finding => finding is { Code: FindingCode.BufferingDeadlock, Certain: true });
        int open = report.Checks.Count(check => check.State >= CheckState.Open);
        if (
            report is not { Verdict: Verdict.Verified or Verdict.Bounded, Sizes.Faulty: [] }
            || !report.Sizes.DeadlockFree.Any(range => range is { From: <= 2, To: null, Step: 1 })
            || open > most
        )
        {
            return null;
        }

        Assumptions =
        [
            .. report.Assumptions.Where(each => !each.EndsWith("(a hint)", StringComparison.Ordinal)),
            .. _entry.Datatypes.Select(each =>
                $"'{_entry.Function.Name}' communicates with any '{each}' as it does with {s_datatype.Name}"
            ),
        ];
        return open;
    }

    private CProgram Program(string communicator)
    {
        Function Unknown(string name) => new(name, _entry.Function.Span) { IsSystem = true };

        ImmutableArray<Register> parameters = _entry.Function.Body!.Parameters;
        ImmutableArray<Register> registers = [.. parameters.Select((each, i) => new Register(i, "", each.Type))];
        Expr none = new IntLiteral(0, Scalar.Pointer);
        var size = new AddressOf(
            new Variable("size", new ScalarType("int", Scalar.I32), Storage.Static, _entry.Function.Span)
        );
        Call[] calls =
        [
            Calling(Unknown("MPI_Init"), null, none, none),
            Calling(Unknown("MPI_Comm_size"), null, s_everyone, size),
            Calling(Unknown(Outside + "code"), null, _globals.Select(global => new AddressOf(global))),
            .. parameters.Zip(registers, (parameter, register) => Calling(Unknown(Outside + parameter.Name), register)),
            Calling(_entry.Function, null, parameters.Zip(registers, Expr (parameter, register) => parameter.Name
                    == communicator
                        ? s_everyone
                    : _entry.Datatypes.Contains(parameter.Name) ? s_datatype
                    : new Read(register))),
            Calling(Unknown("MPI_Finalize"), null),
        ];
        Call refusal = Calling(Unknown("MPI_Abort"), null, s_everyone, new IntLiteral(1, Scalar.I32));
        Expr areRanks = parameters
            .Zip(registers)
            .Where(each => _entry.Ranks.Contains(each.First.Name))
            .Select(each =>
                IsBelow(
                    new Cast(new Read(each.Second), Scalar.I64),
                    new Cast(new Load(size, Scalar.I32, _entry.Function.Span), Scalar.I64)
                )
            )
            .Aggregate((Expr)new IntLiteral(1, Scalar.I32), (all, each) =>
                new Binary(BinaryOp.LogicalAnd, all, each, Scalar.I32)
            );
        var end = new Return(new IntLiteral(0, Scalar.I32), _entry.Function.Span);
        BasicBlock[] blocks = [.. Enumerable.Range(0, 3).Select(i => new BasicBlock { Index = i, Terminator = end })];
        blocks[0].Instructions.AddRange(calls[..^2]);
        blocks[0].Terminator = new Branch(areRanks, blocks[1], blocks[2], end.Span);
        blocks[1].Instructions.AddRange(calls[^2..]);
        blocks[2].Instructions.Add(refusal);
        var main = new Function("main", _entry.Function.Span) { Body = new FunctionBody([], registers, [.. blocks]) };
        var nothing = new Function(_library.Initializer.Name, SourceSpan.None)
        {
            Body = new FunctionBody([], [], [new BasicBlock()]),
        };
        IEnumerable<Function> called = calls.Append(refusal).Select(call => ((FunctionAddress)call.Callee).Function);
        return new CProgram(main, nothing, [main, .. called.Union(Reached)], []);
    }
}
