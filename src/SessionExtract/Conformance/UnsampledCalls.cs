using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>A call that the samples lack: on one rank, or in a second pass of the loop round it.</summary>
/// <param name="Call">A send or a collective.</param>
/// <param name="Needs">
/// What must hold of the unknowns that all ranks share for a run to get there. It may not be enough.
/// </param>
internal sealed record UnsampledCall(Posting Call, Term Needs);

/// <summary>Finds the communication that a tree has and that no sample run shows.</summary>
internal sealed class UnsampledCalls(int size)
{
    private readonly HashSet<(Node Call, int Rank)> _made = [];

    // The depth is that of the loop, among those round the call.
    private readonly HashSet<(Node Call, int Depth)> _repeated = [];
    private readonly HashSet<Node> _reached = [];

    /// <summary>
    /// The calls that no rank has made and some rank may make, and those that other values of the unknowns may add to.
    /// </summary>
    public static List<UnsampledCall> Of(SampledTree samples)
    {
        var gaps = new UnsampledCalls(samples.Size);
        foreach (Occurrence part in samples.Runs.SelectMany(run => run.Meetings).SelectMany(meeting => meeting.Parts))
        {
            gaps._reached.Add(part.Node);
            gaps._made.Add((part.Node, part.Rank));
            gaps._repeated.UnionWith(
                part.Counters.Index().Where(each => each.Item > 0).Select(each => ((Node)part.Node, each.Index))
            );
        }

        return Budget.Try(ProtocolLimits.GapBudget, gaps.Below(samples.Tree.Root, [], []).ToList)
            ??
            [
                .. samples
                    .Tree.Nodes.Where(IsShown)
                    .Except(gaps._reached)
                    .Select(call => new UnsampledCall((Posting)call, Term.True)),
            ];
    }

    private static bool IsShown(Node node) =>
        node is Post { IsSend: true } || (node is Collective collective && History.IsShown(collective));

    // When a rank is sure to end here. Aborts do not count, since samples avoid them anyway.
    private static Term Leaves(Node node) =>
        node switch
        {
            Exit exit => Term.Bool(exit.Kind == ExitKind.Leave),
            When guard => Term.And(guard.Condition, Leaves(guard.Body)),
            Sequence sequence => Algebra.Any(sequence.Items.Select(Leaves)),
            _ => Term.False,
        };

    // The term in the first pass of each of the loops, which are listed outermost first.
    private static Term AtFirst(Term term, IEnumerable<Iteration> loops) =>
        loops
            .Reverse()
            .Aggregate(term, (inner, loop) =>
                new Replacement(
                    new(loop.Carried.ToDictionary(each => each.Variable, each => each.Initial))
                    {
                        [loop.Counter] = Term.Zero,
                    }
                ).Apply(inner)
            );

    private IEnumerable<UnsampledCall> Below(Node node, ImmutableList<Term> guards, ImmutableList<Iteration> loops) =>
        node switch
        {
            Posting call => IsShown(call) ? Missing(call, guards) : [],
            When guard => Below(guard.Body, guards.Add(guard.Condition), loops),
            Foreach loop => Below(loop.Body, guards.Add(Term.AtMost(1, loop.Trips)), loops.Add(loop))
                .Concat(Unrepeated(loop, guards, loops)),
            Iteration loop => Below(loop.Body, guards, loops.Add(loop)),
            _ => InTurn(node.Children, guards, loops),
        };

    private IEnumerable<UnsampledCall> InTurn(
        IEnumerable<Node> nodes,
        ImmutableList<Term> guards,
        ImmutableList<Iteration> loops
    )
    {
        foreach (Node node in nodes)
        {
            foreach (UnsampledCall gap in Below(node, guards, loops))
            {
                yield return gap;
            }

            if (Leaves(node) is var left && left != Term.False)
            {
                guards = guards.Add(Term.Not(left));
            }
        }
    }

    private IEnumerable<UnsampledCall> Missing(Posting call, ImmutableList<Term> guards) =>
        from needs in Needs(guards, Enumerable.Range(0, size).Where(rank => !_made.Contains((call, rank))))
        where needs != Term.True || !_reached.Contains(call)
        select new UnsampledCall(call, needs);

    // One pass does not show how passes follow each other.
    private IEnumerable<UnsampledCall> Unrepeated(
        Foreach loop,
        ImmutableList<Term> guards,
        ImmutableList<Iteration> outer
    )
    {
        Posting[] calls = [.. loop.Descendants().Where(IsShown).Cast<Posting>()];
        return calls.Length == 0 || Array.Exists(calls, call => _repeated.Contains((call, outer.Count)))
            ? []
            : Needs(guards.Add(AtFirst(Term.AtMost(2, loop.Trips), outer)), Enumerable.Range(0, size))
                .Where(needs => needs != Term.True)
                .Take(1)
                .Select(needs => new UnsampledCall(calls[0], needs));
    }

    private IEnumerable<Term> Needs(ImmutableList<Term> guards, IEnumerable<int> ranks)
    {
        HashSet<Term> shared =
        [
            .. guards
                .SelectMany(guard => guard.Unknowns())
                .Where(each => !each.Has(Traits.Ranked | Traits.Variable))
                .Select(new RankSubstitution(Term.Rank, size).Apply),
        ];
        bool IsFree(Term form) => form.Has(Traits.Variable) || !form.Unknowns().All(shared.Contains);
        return ranks
            .Select(rank =>
                Algebra.All(
                    guards
                        .Select(new RankSubstitution(rank, size).Apply)
                        .Select(guard => Algebra.Possibly(guard, IsFree))
                )
            )
            .Where(needs => needs != Term.False)
            .Distinct();
    }
}
