using SessionExtract.Findings;
using SessionExtract.Mpi;
using SessionExtract.Simulation.Scripts;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Running;

/// <summary>
/// Takes every step of a world that leaves no choice, in any order, since those steps commute. A line that cannot be finished
/// changes nothing, and is tried again later. This part runs lines; each of the others is named for what it does.
/// </summary>
internal sealed partial class Machine(Script script, int size, SimulationOptions options)
{
    private const int StepsPerSpending = 256;
    private const int StepsAfterFault = 400;

    private readonly Valuation _valuation = new(size);
    private readonly Dictionary<(Node, Cell?, OutputKind), Symbol> _unknowns = [];
    private World _world = null!;

    public Script Script => script;

    public int Size => size;

    public SimulationOptions Options => options;

    public long Steps { get; set; }

    /// <summary>Whether a rank at the head of a loop is held there.</summary>
    public Func<Loop, Participant, bool> Parks { get; set; } = (_, _) => false;

    /// <summary>Set to record meetings and to go on past holes, for samples.</summary>
    public Sampling? Sampling { get; init; }

    /// <summary>Set while looking at what could happen: an abort then stops only its own rank.</summary>
    public bool IsLookingAhead { get; set; }

    public bool BrokeSameSite { get; private set; }

    public World Start() =>
        new(size)
        {
            IsBuffered =
                options.Buffering == Buffering.Infinite || options.Ignored.Contains(FindingCode.BufferingDeadlock),
        };

    /// <summary>Runs until no rank can go on by itself, or until <see cref="Steps"/> reaches the limit.</summary>
    public void Drain(World world, long limit)
    {
        _world = world;
        foreach ((int receiver, _) in world.Unpaired)
        {
            PairAll(world, receiver);
        }

        ImmutableList<Finding> faults = world.Faults;
        while (world.Aborted is null && world.Cut is null && world.Ready.TryDequeue(out int rank))
        {
            Participant process = world.Edit(rank);
            while (process.Stance == Stance.Ready && Steps < limit)
            {
                Step(process);
                if (
                    world.Faults != faults
                    && Sampling is null
                    && !IsLookingAhead
                    && (faults = world.Faults).Exists(fault => fault.Code != FindingCode.ResourceLeak)
                )
                {
                    // The others go on only far enough to show whether the job was about to be aborted.
                    limit = Math.Min(limit, Steps + (StepsAfterFault * (size + 10L)));
                }

                if (++Steps % StepsPerSpending == 0)
                {
                    TermStore.Current.Spend(StepsPerSpending);
                }
            }

            world.Cut ??=
                process.Stance == Stance.Ready && !IsLookingAhead ? "the simulation used up its budget of steps" : null;
        }
    }

    public Term Evaluate(Term term, Participant process) =>
        term.IsInt ? term : _valuation.Of(term, process.Rank, process.Variables);

    private static bool IsFatal(FindingCode code) =>
        code
            is FindingCode.InvalidRank
                or FindingCode.InvalidArgument
                or FindingCode.CallOrder
                or FindingCode.RmaEpoch
                or FindingCode.CollectiveMismatch
                or FindingCode.Unsupported;

    private void Step(Participant process)
    {
        if (process.Line >= script.Lines.Length)
        {
            process.Stance = Stance.Ended;
            return;
        }

        Line line = script.Lines[process.Line];
        switch (line.Kind)
        {
            case LineKind.Guard or LineKind.Test:
                Guard(process, line);
                break;
            case LineKind.Head when Parks(line.Loop!, process):
                process.Stance = Stance.Parked;
                break;
            case LineKind.Head:
                process.Line++;
                break;
            case LineKind.Enter or LineKind.Next:
                Turn(process, line.Loop!, first: line.Kind == LineKind.Enter);
                break;
            default:
                process.Line += Run(process, line) ? 1 : 0;
                break;
        }
    }

    // True if the line is finished.
    private bool Run(Participant process, Line line) =>
        line.Node switch
        {
            Post post => Post(process, line, post),
            Wait { EmptiesBuffer: true } => EmptyBuffer(process),
            Wait wait => Wait(process, wait),
            Collective collective => Join(process, line, collective),
            Check check => Check(process, check),
            Touch touch => Touch(process, touch),
            Probe probe => Probe(process, line, probe),
            Abandon abandon => Abandon(process, abandon),
            Cancel cancel => Cancel(process, cancel),
            Epoch epoch => Mark(process, line, epoch),
            RemoteAccess access => Reach(process, access),
            Exit exit => Exit(process, line, exit),
            Unsupported hole => Decline(process, hole, hole.Reason, hole.Causes, hole.Help),
            _ => throw new UnreachableException($"no case for {line.Node}"),
        };

    private Term Value(Term term, Participant process) => _world.Facts.Settle(Evaluate(term, process));

    private Message? Value(Message? message, Participant process) => message?.Map(term => Value(term, process));

    private static bool Stall(Participant process, Term need)
    {
        (process.Stance, process.Need) = (Stance.Undecided, need);
        return false;
    }

    // The value of a term once the run has made the choices in it; null if the rank must wait for that.
    private Term? Choose(Term term, Participant process)
    {
        Term value = Value(term, process);
        Term? open = !value.Has(Traits.Cases)
            ? null
            : value
                .Subterms(each =>
                    each.Has(Traits.Cases) && each is not { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function }
                )
                .Find(each => each.Op is Op.Decision or Op.Select);
        if (open is null)
        {
            return value;
        }

        Term index = open.Args[0];
        Term inside = open.Op == Op.Decision ? open : _world.Facts.Settle(Term.Within(index, 0, open.Args.Length - 2));
        if (inside == Term.False)
        {
            return Choose(value.Replace(open, open.Args[1]), process);
        }

        Stall(process, inside.IsInt ? index : inside);
        return null;
    }

    // As Choose, for a peer or a root, whose every value is tried.
    private Term? Number(Term term, Participant process) =>
        Choose(term, process) is { } value && (value.IsInt || Stall(process, value)) ? value : null;

    private Communicator? CommunicatorOf(Term handle, Participant process, Leaf leaf)
    {
        Communicator? communicator = Communicator.Of(handle, size, process.Rank);
        if (communicator is null)
        {
            Decline(process, leaf, $"the communicator of this '{leaf.Function}' is not known", [handle]);
            process.Stance = Stance.Halted;
        }

        return communicator;
    }

    private void Guard(Participant process, Line line)
    {
        Term condition = Value(line.Condition, process);
        if (
            line.Kind == LineKind.Test
            && Sampling is not null
            && condition == Term.True
            && Sampling.Shortened.TryGetValue(line.Loop!.Node, out long passes)
            && process.Variables[line.Loop.Counter.Id]!.Value >= passes
        )
        {
            (condition, _world.IsShortened) = (Term.False, true);
        }

        if (!condition.IsInt && line.Aborts is not null && !HidesRace(process, line, condition))
        {
            // The runs that abort here show nothing, so only the others are followed.
            Term survives = Term.Not(Value(line.Aborts, process));
            if (!survives.IsInt)
            {
                _world.Learn(survives, script.Lines[line.Target - 1].Leaf.Site.Span, isAssumed: true);
                _world.WakeAll(Stance.Undecided);
            }

            _world.Aborted ??= survives == Term.False && !IsLookingAhead ? script.Lines[line.Target - 1] : null;
            process.Stance = survives == Term.False ? Stance.Halted : process.Stance;
            condition = Term.False;
        }

        if (condition.IsInt || Stall(process, condition))
        {
            process.Line = condition == Term.True ? process.Line + 1 : line.Target;
        }
    }

    private void Turn(Participant process, Loop loop, bool first)
    {
        IntMap<Term> variables = process.Variables.With(
            loop.Counter.Id,
            first ? Term.Zero : process.Variables[loop.Counter.Id]! + 1
        );
        foreach (Carried each in loop.Node.Carried)
        {
            variables = variables.With(
                each.Variable.Id,
                script.Thresholds.Standing(each.Variable, Value(first ? each.Initial : each.Next, process))
            );
        }

        (process.Variables, process.Line) = (variables, loop.Start + 1);
    }

    private bool Check(Participant process, Check check)
    {
        Term broken = Value(check.Broken, process);
        Breach Open() =>
            new(broken, [.. check.Values.Select(value => Value(value, process))])
            {
                Room = check is { Code: FindingCode.BufferOverflow, Values: [.., var room] }
                    ? Value(room, process)
                    : Term.One,
            };
        if (broken == Term.False || (check.OnlyIfKnown && !broken.IsInt && !Breaks(Open())))
        {
            return true;
        }

        if (!broken.IsInt && !check.OnlyIfKnown)
        {
            return Stall(process, broken);
        }

        string message = check.Message.Replace("{rank}", $"rank {process.Rank}", StringComparison.Ordinal);
        for (int i = 0; i < check.Values.Length; i++)
        {
            message = message.Replace($"{{{i}}}", Value(check.Values[i], process).ToString(), StringComparison.Ordinal);
        }

        return Fault(
            check.Code,
            message,
            [new Involved(check.Site, ""), .. check.Related is null ? [] : (Involved[])[check.Related]],
            process
        );
    }

    private bool Exit(Participant process, Line line, Exit exit)
    {
        if (exit.Kind == ExitKind.Abort)
        {
            _world.Aborted = IsLookingAhead ? null : line;
            process.Stance = Stance.Halted;
            return false;
        }

        // A status that every run ends with is no refusal.
        process.Refused =
            Term.Truth(Value(exit.Status, process)) == Term.True && !(exit.Status.IsInt && line.Guard is null);
        process.Stance = Stance.Ended;
        return false;
    }

    private bool Decline(Participant process, Leaf leaf, string reason, IEnumerable<Term> causes, string? help = null)
    {
        if (Sampling is not null)
        {
            _world.PassedHole = true;
            return true;
        }

        _world.Faults = _world.Faults.Add(Causes.Hole(size, leaf, reason, causes, help));
        process.Stance = Stance.Halted;
        return false;
    }

    // True if the ranks can go on.
    private bool Fault(
        FindingCode code,
        string message,
        ImmutableArray<Involved> calls,
        params ReadOnlySpan<Participant> involved
    )
    {
        if (
            !options.Ignored.Contains(code)
            && !_world.Faults.Exists(each => each.Code == code && each.Calls[0].Site.Span == calls[0].Site.Span)
        )
        {
            _world.Faults = _world.Faults.Add(new Finding(code, size, message, calls));
        }

        if (!IsFatal(code))
        {
            return true;
        }

        _world.Cut ??=
            options.Ignored.Contains(code) && !IsLookingAhead
                ? $"runs were not followed past the ignored fault at {calls[0].Site.Span}"
                : null;
        foreach (Participant process in involved)
        {
            process.Stance = Stance.Halted;
        }

        return false;
    }

    // What an operation delivers where its value cannot be worked out. It is named by the rank and the pass that it belongs to.
    private Term Unknown(Operation operation, Output output)
    {
        script.Lifetimes.Keep(output.IsDetail ? null : operation.Line.Loop);
        return Term.Apply(SymbolOf(operation, output), [operation.Rank, .. operation.Counters]);
    }

    private ImmutableArray<Term> Unknowns(Operation operation) =>
        [.. operation.Node.Outputs.Select(output => Unknown(operation, output))];

    private Symbol SymbolOf(Operation operation, Output output)
    {
        Symbol variable = output.Variable.Symbol;
        if (!_unknowns.TryGetValue((operation.Node, output.Cell, output.Kind), out Symbol? symbol))
        {
            _unknowns[(operation.Node, output.Cell, output.Kind)] = symbol = new Symbol(
                SymbolKind.Approximation,
                $"what '{operation.Node.Function}' delivers"
            )
            {
                Min = variable.Min,
                Max = variable.Max,
                IsReal = variable.IsReal,
                Origin = operation.Node.Site.Span,
                Definition = output.IsDetail ? Snapshots.Idle : null,
            };
        }

        return symbol;
    }
}
