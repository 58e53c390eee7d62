using SessionExtract.Limits;
using SessionExtract.Synthesis;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Farms;

/// <summary>A call that a worker is at, with what it knows of its variables there.</summary>
/// <param name="Number">Its place in <see cref="WorkerStates.All"/>.</param>
/// <param name="Call">A send, a receive or a probe; null once the worker has left the farm.</param>
/// <param name="Known">How the tests have come out that still matter.</param>
internal sealed record WorkerState(int Number, Communication? Call, Term Known)
{
    /// <summary>The states that may come next, each with a condition on what the call has received.</summary>
    public List<Successor> Next { get; } = [];

    public bool Sends => Call is Post { IsSend: true };
}

/// <summary>A state, and the condition under which a worker gets there.</summary>
internal sealed record Successor(Term Guard, WorkerState State);

/// <summary>
/// A worker as a finite automaton. Of its variables it keeps only the answers to the tests that steer it.
/// </summary>
internal sealed class WorkerStates
{
    private readonly Farm _farm;

    private readonly List<Term> _tests;
    private readonly Queue<(WorkerState State, ImmutableStack<Position> Ahead)> _unexplored = [];

    /// <exception cref="NoProofException">It is no such automaton.</exception>
    public WorkerStates(Farm farm, Term setting)
    {
        (_farm, Sequence body) = (farm, farm.Working.Body);
        HashSet<Term> own = [.. body.BoundVariables()];
        _tests = Tests(body, setting);
        All = [new WorkerState(0, null, Term.True)];
        var start = new Path([new Position(body, 0, null)], Term.And(farm.Working.Ranks, setting), Term.True);
        foreach (Path path in Decide(start, _tests.Where(test => !test.Variables().Any(own.Contains))))
        {
            Follow(path, Starts, isBehindTest: false);
        }

        while (_unexplored.TryDequeue(out (WorkerState State, ImmutableStack<Position> Ahead) next))
        {
            Term[] received = Received(next.State.Call!);
            foreach (
                Path path in Decide(
                    new Path(next.Ahead, next.State.Known, Term.True),
                    _tests.Where(test => received.Any(test.Mentions))
                )
            )
            {
                Follow(path, next.State.Next, isBehindTest: false);
            }
        }
    }

    /// <summary>The first is that of a worker that has left.</summary>
    public List<WorkerState> All { get; }

    /// <summary>The first states, each with a condition on the rank and on values from before the farm.</summary>
    public List<Successor> Starts { get; } = [];

    /// <summary>The conditions within a node on which its communication depends.</summary>
    public static IEnumerable<Term> Conditions(Node node) =>
        node.Descendants().Where(each => each is When or Repeat && Farm.Talks(each)).SelectMany(each => each.Steering);

    /// <summary>The sends that a worker may go on to from one of its sends, if its messages are buffered.</summary>
    public static List<WorkerState> SendsBehind(WorkerState first)
    {
        List<WorkerState> found = [];
        for (int i = -1; i < found.Count; i++)
        {
            found.AddRange([
                .. (i < 0 ? first : found[i]).Next.Select(each => each.State).Where(each => each.Sends).Except(found),
            ]);
        }

        return found;
    }

    private static Replacement Carrying(Iteration loop, bool isFirst) =>
        new(
            new(loop.Carried.ToDictionary(each => each.Variable, each => isFirst ? each.Initial : each.Next))
            {
                [loop.Counter] = isFirst ? 0 : loop.Counter + 1,
            }
        );

    private static bool IsOf(Iteration loop, Term test) =>
        test.Mentions(loop.Counter) || loop.Carried.Any(each => test.Mentions(each.Variable));

    // A test of a loop's variable is also one of whatever that variable is set to.
    private static List<Term> Tests(Sequence body, Term setting)
    {
        List<Term> tests =
        [
            .. Conditions(body).Select(each => Term.Restrict(each, setting)).SelectMany(Algebra.Tests).Distinct(),
        ];
        foreach (Iteration loop in body.Descendants().OfType<Iteration>().Where(Farm.Talks))
        {
            Term[] carried = [.. tests.Where(test => IsOf(loop, test) && !test.Mentions(loop.Counter))];
            tests =
            [
                .. tests.Union(
                    carried
                        .Select(Carrying(loop, isFirst: true).Apply)
                        .Concat(carried.Select(Carrying(loop, isFirst: false).Apply))
                        .SelectMany(Algebra.Tests)
                ),
            ];
        }

        return tests.Count <= ProofLimits.MostWorkerTests
            ? tests
            : throw new NoProofException("the workers of the farm are steered by too many tests");
    }

    private static IEnumerable<Path> Branches(Path path, Term condition) =>
        ((Term[])[condition, Term.Not(condition)])
            .Where(side => Term.And(path.Known, side) != Term.False)
            .Select(side =>
                path with
                {
                    Known = Term.And(path.Known, side),
                    Taken = Term.And(path.Taken, Term.Restrict(side, path.Known)),
                }
            );

    private static IEnumerable<Path> Decide(Path path, IEnumerable<Term> tests) =>
        tests.Aggregate((IEnumerable<Path>)[path], (paths, test) => paths.SelectMany(each => Branches(each, test)));

    private static Term Without(Term known, IEnumerable<Term> variables) =>
        Algebra.Possibly(known, form => variables.Any(form.Mentions));

    private Term[] Received(Communication call) => [.. _farm.OutputsOf(call).Select(output => output.Variable)];

    // Behind a loop's test its variables have new values, which a condition on the old ones cannot speak of.
    private void Follow(Path path, List<Successor> into, bool isBehindTest)
    {
        if (path.Ahead.IsEmpty)
        {
            into.Add(new Successor(path.Taken, All[0]));
            return;
        }

        ImmutableStack<Position> outer = path.Ahead.Pop(out Position at);
        Node? node = at.Row.Items.ElementAtOrDefault(at.Index);
        path = path with { Ahead = node is null ? outer : outer.Push(at with { Index = at.Index + 1 }) };
        if (isBehindTest && !IsDecided(node ?? at.Loop, node is null, path.Known))
        {
            throw new NoProofException("the loop of the farm's workers has no formula");
        }

        switch (node)
        {
            case Post or Probe:
                into.Add(new Successor(path.Taken, StateAt((Communication)node, path)));
                break;
            case When branch when Farm.Talks(branch):
                foreach (Path each in Branches(path, branch.Condition))
                {
                    Follow(
                        Term.Implies(each.Known, branch.Condition) ? each.Into(branch.Body, null) : each,
                        into,
                        isBehindTest
                    );
                }

                break;
            case Repeat entered when Farm.Talks(entered):
                BeginPass(path, entered, isFirst: true, into);
                break;
            case Foreach { Carried.IsEmpty: true } counted when Farm.Talks(counted):
                // The counter is forgotten, so the loop may end after any pass.
                var open = new Repeat
                {
                    Site = counted.Site,
                    Counter = counted.Counter,
                    Index = counted.Index,
                    Carried = [],
                    Body = counted.Body,
                    Again = Term.Less(counted.Counter + 1, counted.Trips),
                };
                Follow(
                    path.Into(new Sequence([new When(Term.Less(0, counted.Trips), new Sequence([open]))]), null),
                    into,
                    isBehindTest
                );
                break;
            case Foreach counted when Farm.Talks(counted):
                throw new NoProofException(
                    $"the workers of the farm carry values round the loop at {ProtocolNames.Source(counted.Site)}"
                );
            case null when at.Loop is { } ended:
                foreach (Path each in Branches(path, ended.Again))
                {
                    if (Term.Implies(each.Known, ended.Again))
                    {
                        BeginPass(each, ended, isFirst: false, into);
                    }
                    else
                    {
                        Follow(each, into, isBehindTest);
                    }
                }

                break;
            default:
                Follow(path, into, isBehindTest);
                break;
        }
    }

    private static bool IsDecided(Node? node, bool isAtEnd, Term known) =>
        node switch
        {
            Repeat loop when isAtEnd => Term.And(known, loop.Again) == Term.False,
            When branch when Farm.Talks(branch) => Term.Implies(known, branch.Condition)
                || Term.And(known, branch.Condition) == Term.False,
            _ => node is not Iteration || !Farm.Talks(node),
        };

    private void BeginPass(Path path, Repeat loop, bool isFirst, List<Successor> into)
    {
        Term[] inner = [.. loop.Body.BoundVariables()];
        Term[] tests = [.. _tests.Where(test => IsOf(loop, test) && !inner.Any(test.Mentions))];
        Term[] values = Array.ConvertAll(tests, Carrying(loop, isFirst).Apply);
        foreach (Path each in Decide(path, values))
        {
            Term answers = Algebra.All(
                tests.Zip(values, (test, value) => Term.Implies(each.Known, value) ? test : Term.Not(test))
            );
            Follow(
                each.Into(loop.Body, loop) with
                {
                    Known = Term.And(Without(each.Known, [.. loop.BoundVariables()]), answers),
                },
                into,
                isBehindTest: true
            );
        }
    }

    private WorkerState StateAt(Communication call, Path path)
    {
        Term known = Without(path.Known, Received(call));
        if (All.Find(each => each.Call == call && each.Known == known) is { } seen)
        {
            return seen;
        }

        if (All.Count == ProofLimits.MostWorkerStates)
        {
            throw new NoProofException("the workers of the farm have too many states");
        }

        All.Add(new WorkerState(All.Count, call, known));
        _unexplored.Enqueue((All[^1], path.Ahead));
        return All[^1];
    }

    private sealed record Position(Sequence Row, int Index, Repeat? Loop);

    /// <summary>
    /// What is left to run, what is known there, and the condition under which the last call leads there.
    /// </summary>
    private sealed record Path(ImmutableStack<Position> Ahead, Term Known, Term Taken)
    {
        public Path Into(Sequence body, Repeat? loop) => this with { Ahead = Ahead.Push(new Position(body, 0, loop)) };
    }
}
