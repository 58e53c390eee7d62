using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Farms;

/// <summary>
/// A loop of a farm's hub, as the search for its invariants sees it. All terms are over the variables at its head.
/// </summary>
/// <param name="Counter">The number of the pass.</param>
/// <param name="Numbers">The hub's own variables.</param>
/// <param name="Counts">How many workers are in each state.</param>
/// <param name="Witness">The state of one arbitrary worker.</param>
/// <param name="Tests">What the hub asks of its variables.</param>
/// <param name="Peers">The workers that it names.</param>
internal sealed record HubLoop(
    Carried Counter,
    Carried[] Numbers,
    Carried[] Counts,
    Carried Witness,
    Term[] Tests,
    Term[] Peers
)
{
    public IEnumerable<Carried> Variables => [Counter, .. Numbers, .. Counts, Witness];

    /// <summary>A term as it is when the loop begins.</summary>
    public Term AtStart(Term term) =>
        new Replacement(Variables.ToDictionary(each => each.Variable, each => each.Initial)).Apply(term);

    /// <summary>
    /// What may hold in every pass: that counts of workers move with the hub's variables, that those stay within the
    /// bounds which the hub tests, and that workers which it has not named yet are as they were.
    /// </summary>
    /// <param name="rank">The rank of the <see cref="Witness"/>.</param>
    /// <param name="next">The counts after a pass.</param>
    public List<Term> Candidates(Term rank, Term[] next)
    {
        Carried[] moved = [.. Counts.Where((each, state) => next[state] != each.Variable)];
        return
        [
            .. Counts
                .Except(moved)
                .Select(each => Term.Equal(Change(each), 0))
                .Concat(Sums(moved))
                .Concat(Phases(moved))
                .Concat(Untouched(rank))
                .Select(each => Term.Or(Term.Not(AtStart(each)), each))
                .Where(each => each != Term.True)
                .Distinct(),
        ];
    }

    private static Term Change(Carried each) => each.Variable - each.Initial;

    private static Term Implies(Term condition, Term claim) => Term.Or(Term.Not(condition), claim);

    // How many passes have lain beyond a threshold of the counter.
    private Term? PassesBeyond(Term test)
    {
        Term form = test.Args[0];
        Term? excess = form.CoefficientOf(Counter.Variable) switch
        {
            1 => Term.Greatest(form - test.Value - 1, 0),
            -1 => Term.Greatest(test.Value - form, 0),
            _ => null,
        };
        return excess is null ? null : excess - AtStart(excess);
    }

    private IEnumerable<Term> Sums(Carried[] counts)
    {
        Term[] measures = [.. Numbers.Append(Counter).Select(Change), .. Tests.Select(PassesBeyond).OfType<Term>()];
        foreach ((int index, Carried each) in Numbers.Concat(counts).Index())
        {
            Term[] parts =
            [
                0,
                .. measures.Skip(index < Numbers.Length ? index + 1 : 0).SelectMany(part => (Term[])[part, -part]),
            ];
            foreach ((int i, Term first) in parts.Index())
            {
                foreach (Term second in parts.Take(index < Numbers.Length ? 1 : Math.Max(i, 1)))
                {
                    yield return Term.Equal(Change(each), first + second);
                }
            }
        }
    }

    private IEnumerable<Term> Phases(Carried[] counts)
    {
        foreach (Term test in Tests)
        {
            yield return Term.AtMost(test.Args[0], test.Value + 1);
            yield return Term.AtMost(test.Value, test.Args[0]);
        }

        foreach (Term change in Numbers.Concat(counts).Select(Change))
        {
            yield return Term.AtMost(0, change);
            yield return Term.AtMost(change, 0);
            foreach (Term side in Tests.Concat(Tests.Select(Term.Not)))
            {
                yield return Implies(side, Term.Equal(change, 0));
                yield return Implies(side, Term.Equal(change, Counter.Variable));
            }
        }
    }

    private IEnumerable<Term> Untouched(Term rank) =>
        Peers
            .SelectMany(peer =>
                (Term[])
                    [
                        Term.AtMost(peer, rank),
                        Term.AtMost(rank, peer),
                        Term.Less(rank, AtStart(peer)),
                        Term.Less(AtStart(peer), rank),
                    ]
            )
            .Concat(Enumerable.Range(0, Counts.Length).Select(state => Term.Equal(Witness.Initial, state)))
            .Select(each => Implies(each, Term.Equal(Witness.Variable, Witness.Initial)));
}
