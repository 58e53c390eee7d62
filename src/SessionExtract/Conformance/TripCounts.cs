using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>
/// How many passes a counted loop makes, where that follows from N and from the passes of the loops round it.
/// </summary>
internal sealed class TripCounts
{
    private readonly int _size;
    private readonly Dictionary<Node, ImmutableArray<Iteration>> _nests = [];
    private readonly Dictionary<(Foreach Loop, ulong Passes), long> _known = [];

    public TripCounts(CommTree tree, int size)
    {
        _size = size;
        _nests[tree.Root] = [];
        foreach (Node node in tree.Nodes)
        {
            ImmutableArray<Iteration> nest = node is Iteration loop ? _nests[node].Add(loop) : _nests[node];
            foreach (Node child in node.Children)
            {
                _nests[child] = nest;
            }
        }
    }

    /// <summary>The loops round a node, outermost first.</summary>
    public ImmutableArray<Iteration> Enclosing(Node node) => _nests[node];

    /// <summary>
    /// The count in the first pass of the loops round it; null if something else has a say in any pass.
    /// </summary>
    public long? First(Foreach loop)
    {
        HashSet<Term> counters = [.. Enclosing(loop).Select(outer => outer.Counter)];
        Dictionary<Term, Carried> carried = Enclosing(loop)
            .SelectMany(outer => outer.Carried)
            .ToDictionary(each => each.Variable);
        HashSet<Term> seen = [];
        bool IsKnown(Term term) =>
            !term.Has(Traits.Unknown | Traits.Ranked)
            && term.Variables()
                .All(variable =>
                    counters.Contains(variable)
                    || !seen.Add(variable)
                    || (carried.TryGetValue(variable, out Carried? own) && IsKnown(own.Initial) && IsKnown(own.Next))
                );
        return IsKnown(loop.Trips) && Evaluate(loop, [.. Enclosing(loop).Select(_ => 0L)]) is { IsInt: true } trips
            ? trips.Value
            : null;
    }

    /// <summary>The count when a call inside the loop was made; 0 if it has no value.</summary>
    public long At(Foreach loop, Occurrence call) =>
        _known.TryGetValue(Execution(loop, call), out long known)
            ? known
            : _known[Execution(loop, call)] = Evaluate(loop, call.Counters) is { IsInt: true } trips ? trips.Value : 0;

    /// <summary>Equal for the calls that are made between one entry into the loop and its exit.</summary>
    public (Foreach Loop, ulong Passes) Execution(Foreach loop, Occurrence call) =>
        (loop, call.Counters.Take(Enclosing(loop).Length).Aggregate(0UL, Hashing.Mix));

    private Term Evaluate(Foreach loop, ImmutableArray<long> passes)
    {
        var values = new Dictionary<Term, Term> { [Term.Size] = _size };
        void Assign(Iteration outer, long pass)
        {
            // What cannot be worked out stays a variable, so that terms do not grow from pass to pass.
            var before = new Replacement(new(values));
            foreach (Carried each in outer.Carried)
            {
                values[each.Variable] = before.Apply(pass == 0 ? each.Initial : each.Next) is { IsGround: true } value
                    ? value
                    : each.Variable;
            }

            values[outer.Counter] = pass;
            TermStore.Current.Spend(1);
        }

        foreach ((Iteration outer, long last) in Enclosing(loop).Zip(passes))
        {
            for (long pass = outer.Carried.IsEmpty ? last : 0; pass <= last; pass++)
            {
                Assign(outer, pass);
            }
        }

        return new Replacement(values).Apply(loop.Trips);
    }
}
