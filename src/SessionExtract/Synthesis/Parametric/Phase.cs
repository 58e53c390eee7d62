using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>A part of an order in which a program's interactions can happen, at every N. A proof finds it.</summary>
internal abstract record Phase
{
    public abstract IEnumerable<Transfer> Transfers { get; }

    /// <summary>What the guards of its transfers ask of the world outside it.</summary>
    public Term Precondition =>
        Algebra.Any(Transfers.Select(each => Algebra.Possibly(each.Guard, form => each.Variables.Any(form.Mentions))));

    /// <summary>The same interactions in other terms, to be written if these cannot be.</summary>
    public Phase? Fallback { get; init; }

    /// <summary>With the parts of <paramref name="other"/>, which has the same form, as fallbacks.</summary>
    public Phase WithFallback(Phase other) =>
        (this, other) is (Rounds { IsTheLoop: true } own, Rounds theirs)
            ? own with
            {
                Body = [.. own.Body.Zip(theirs.Body, (first, second) => first.WithFallback(second))],
            }
        : Transfers.Any(each => each.AtReceiver is not null) ? this with { Fallback = other }
        : this;

    public abstract Phase Select(Func<Transfer, Transfer> change);

    public abstract Phase Map(Func<Term, Term> map);
}

/// <summary>
/// The messages of one send, or the collectives of one call: one for each solution of the guard, in any order.
/// </summary>
/// <param name="Node">The send, or the part of rank 0 in the collective.</param>
/// <param name="Variables">What the guard is solved for: the sender and the counters of its loops.</param>
/// <param name="Guard">A condition on the variables, N and unknowns.</param>
/// <param name="Ranks">The sender and the receiver; of a collective its root, if it has one.</param>
/// <param name="Clock">Its place in each <see cref="Rounds"/> round it, outermost first.</param>
internal sealed record Transfer(
    Posting Node,
    ImmutableArray<Term> Variables,
    Term Guard,
    ImmutableArray<Term> Ranks,
    ImmutableArray<Term> Clock
) : Phase
{
    public required Message? Data { get; init; }

    public Term? Operator { get; init; }

    /// <summary>The loops round the node, which name its counters.</summary>
    public ImmutableArray<Iteration> Loops { get; init; } = [];

    /// <summary>The guard of the call by itself, which leaves out that the partner is there.</summary>
    public Term? OwnGuard { get; init; }

    /// <summary>Of a collective, the condition that its members are all ranks, in their order.</summary>
    public Term Everyone { get; init; } = Term.True;

    /// <summary>
    /// Of a collective on a part of the world, the same member by member, each with the root or the first member.
    /// Pabble's groups take no index, so that is how a protocol states it.
    /// </summary>
    public Transfer? Members { get; init; }

    /// <summary>Of messages, the same over the receiver and its counters.</summary>
    public ReceivingView? AtReceiver { get; init; }

    /// <summary>The values that a broadcast gives to all, as far as they matter.</summary>
    public ImmutableArray<Term> Values { get; init; } = [];

    /// <summary>The rank that <see cref="Ranks"/> are counted from, round the ring, if that is not 0.</summary>
    public Term? Origin { get; init; }

    /// <summary>Whether the receiver takes them from any source.</summary>
    public bool InAnyOrder { get; init; }

    /// <summary>Of a farm, what its hub, the one rank in <see cref="Ranks"/>, says to each worker.</summary>
    public ImmutableArray<Dialogue> Dialogues { get; init; } = [];

    public override IEnumerable<Transfer> Transfers => [this];

    public override Phase Select(Func<Transfer, Transfer> change) =>
        change(this) with
        {
            Fallback = Fallback?.Select(change),
        };

    public override Transfer Map(Func<Term, Term> map) =>
        this with
        {
            Guard = map(Guard),
            Ranks = [.. Ranks.Select(map)],
            Clock = [.. Clock.Select(map)],
            Values = [.. Values.Select(map)],
            Origin = Origin is null ? null : map(Origin),
            Fallback = Fallback?.Map(map),
        };

    /// <summary>
    /// The transfer at one reading of its outermost clock, which takes the place of a variable where it can.
    /// </summary>
    public Transfer Tick(Term clock, Term size)
    {
        (Term reading, Transfer inner) = (Clock[0], this with { Clock = Clock[1..] });
        foreach (Term variable in Variables)
        {
            if (reading == variable && variable == clock)
            {
                return inner with { Variables = Variables.Remove(variable) };
            }

            if (Algebra.Line(reading, variable) is ({ IsInt: true, Value: 1 or -1 }, _))
            {
                return inner.Bind(variable, Algebra.Root(reading - clock, variable)!);
            }
        }

        inner = inner with { Guard = Term.And(Guard, Term.Equal(reading, clock)) };

        // A token that starts at any rank goes once round the ring.
        return
            Variables is [.., var rank]
            && reading.Op == Op.Ite
            && reading.Args[1] == rank + size
            && reading.Args[2] == rank
            ? inner.Bind(rank, Term.Ite(Term.Less(clock, size), clock, clock - size))
            : inner;
    }

    /// <summary>Replaces one of the variables by a formula.</summary>
    public Transfer Bind(Term variable, Term value)
    {
        Transfer bound = Map(term => term.Replace(variable, value));
        return bound with
        {
            Variables = Variables.Remove(variable),
            Guard = Term.And(bound.Guard, Term.AtMost(0, value)),
            Fallback = null,
        };
    }
}

/// <summary>A transfer as its receivers see it, and what the sender's clocks read there.</summary>
internal sealed record ReceivingView(Transfer Transfer, Replacement Clocks);

/// <summary>Its body for each value of a clock, from 0 upwards.</summary>
internal sealed record Rounds(ImmutableArray<Phase> Body) : Phase
{
    /// <summary>The program's loop whose counter the clock is, if it is one.</summary>
    public Iteration? Loop { get; init; }

    /// <summary>Whether all that happens here happens in that loop.</summary>
    public bool IsTheLoop { get; init; }

    /// <summary>That loop's number of passes, over the counters of the loops round it.</summary>
    public Term? Trips { get; init; }

    /// <summary>That loop's test at the end of a pass, if it has one.</summary>
    public Term? Again { get; init; }

    public override IEnumerable<Transfer> Transfers => Body.SelectMany(phase => phase.Transfers);

    public override Phase Select(Func<Transfer, Transfer> change) =>
        this with
        {
            Body = [.. Body.Select(phase => phase.Select(change))],
            Fallback = Fallback?.Select(change),
        };

    public override Phase Map(Func<Term, Term> map) =>
        this with
        {
            Body = [.. Body.Select(phase => phase.Map(map))],
            Trips = Trips is null ? null : map(Trips),
            Again = Again is null ? null : map(Again),
            Fallback = Fallback?.Map(map),
        };
}
