using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof.Matching;

/// <summary>
/// How one case of a side counts its messages with one partner: the time, as a formula of each counter.
/// </summary>
/// <param name="side">The side.</param>
/// <param name="peer">The case.</param>
/// <param name="reasoner">If given, time starts at the first pass that is still free, and not at 0.</param>
internal sealed class PassOrder(PairingSide side, Case peer, Reasoner? reasoner)
{
    public PairingSide Side => side;

    public Case Peer => peer;

    /// <summary>How many earlier passes of the loop had the same partner.</summary>
    public Term Time(Term counter) =>
        Digit(counter) switch
        {
            { Op: Op.Remainder } digit => counter / digit.Args[1],
            { } digit => digit.Args[0] % digit.Args[1],
            _ => counter - Start(counter),
        };

    /// <summary>
    /// The pass at that time. <paramref name="digit"/> is the value of <see cref="Digit"/>, if there is one.
    /// </summary>
    public Term Pass(Term counter, Term time, Term? digit, Func<Term, Term> there)
    {
        if (Digit(counter) is not { } part || digit is null)
        {
            return time + there(Start(counter));
        }

        (Term offset, Term period) = (there(part.Args[0] - counter), there(part.Args[1]));
        return part.Op == Op.Quotient
            ? (period * digit) + time - offset
            : (period * time)
                + (
                    offset == Term.Zero
                        ? digit
                        : Term.Ite(Term.Less(digit, offset), digit - offset + period, digit - offset)
                );
    }

    /// <summary>
    /// The remainder or the quotient of the counter that picks the partner, or that the guard compares with the rank:
    /// a cyclic or a block decomposition.
    /// </summary>
    public Term? Digit(Term counter) =>
        Algebra
            .Equations(peer.Guard)
            .Where(equation => equation.Mentions(Term.Rank))
            .Prepend(peer.Value)
            .SelectMany(term => term.Parts)
            .FirstOrDefault(part =>
                part is { Op: Op.Remainder or Op.Quotient, Args: [var dividend, var period] }
                && !period.Mentions(counter)
                && dividend.CoefficientOf(counter) == 1
                && !(dividend - counter).Mentions(counter)
                && !dividend.Mentions(Term.Rank)
            );

    // The free passes can only begin where some test of the counter changes.
    private Term Start(Term counter)
    {
        if (reasoner is null)
        {
            return 0;
        }

        Term free = Term.And(side.Open, peer.Guard);
        Term IsFirst(Term pass) =>
            Algebra.Unless(
                Term.And(Term.Less(0, pass), free.Replace(counter, pass)),
                Term.Or(free.Replace(counter, pass - 1), free.Replace(counter, 0))
            );

        Term[] starts =
        [
            .. Algebra
                .Decisions(free)
                .Select(test =>
                    Algebra.Line(test.Args[0], counter) switch
                    {
                        ({ IsInt: true, Value: 1 }, var rest) => test.Value + 1 - rest,
                        ({ IsInt: true, Value: -1 }, var rest) => rest - test.Value,
                        _ => null,
                    }
                )
                .OfType<Term>()
                .Distinct()
                .Take(ProofLimits.MostPassStarts)
                .Where(pass => reasoner.IsPossible(IsFirst(pass))),
        ];
        return Array.Find(starts, pass => reasoner.Implies(free, IsFirst(pass)))
            ?? starts.Aggregate(Term.Zero, (rest, pass) => Term.Ite(IsFirst(pass), pass, rest));
    }
}
