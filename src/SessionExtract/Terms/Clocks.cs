namespace SessionExtract.Terms;

/// <summary>A reading of a clock. Its symbol takes the rank, and the counters of the loops round it.</summary>
/// <param name="Clock">The function that reads it.</param>
/// <param name="Age">It is greater for a reading that comes later in the program.</param>
/// <param name="Counters">The counters.</param>
/// <param name="Seconds">If it is the part of a reading that is below one second, the rest of that.</param>
internal sealed record ClockReading(string Clock, int Age, Term[] Counters, Symbol? Seconds) : ISymbolMeaning;

/// <summary>A clock does not go back, so the time between two readings is not negative.</summary>
internal static class Clocks
{
    /// <summary>
    /// Whether a value is a later time less an earlier one, both worked out by the same rising formula.
    /// </summary>
    public static bool IsElapsed(Term value)
    {
        bool reads = false;
        bool Follows(Term later, Term earlier)
        {
            if (later == earlier || later.Op != earlier.Op)
            {
                return later == earlier;
            }

            if (later.Op == Op.Apply)
            {
                reads |= later.Symbol.Meaning is ClockReading { Seconds: null };
                return (later.Symbol.Meaning, earlier.Symbol.Meaning) is (ClockReading second, ClockReading first)
                    && second.Seconds is null == first.Seconds is null
                    && later.Symbol.Name == earlier.Symbol.Name
                    && later.Id > earlier.Id
                    && later.Symbol != earlier.Symbol
                    && later.Args.AsSpan().StartsWith(earlier.Args);
            }

            return later.Op switch
            {
                Op.ToReal or Op.ToSingle or Op.RealAdd => later
                    .Args.Zip(earlier.Args)
                    .All(pair => Follows(pair.First, pair.Second)),
                Op.RealSubtract => later.Args[1] == earlier.Args[1] && Follows(later.Args[0], earlier.Args[0]),
                Op.RealMultiply or Op.RealDivide => later.Args[1] == earlier.Args[1]
                    && later.Args[1] is { Op: Op.Real, RealValue: > 0 }
                    && Follows(later.Args[0], earlier.Args[0]),
                _ => false,
            };
        }

        return value is { Op: Op.RealSubtract, Weight: < 100 }
            && value.Has(Traits.Input)
            && Follows(value.Args[0], value.Args[1])
            && reads;
    }

    /// <summary>The conditions that none of these readings is less than one that the same rank made before.</summary>
    public static List<Term> Order(IEnumerable<Term> unknowns)
    {
        Term[] readings =
        [
            .. unknowns
                .Where(each => each.Symbol.Meaning is ClockReading && Array.TrueForAll(each.Args, arg => arg.IsInt))
                .Distinct(),
        ];
        Term? FractionOf(Term seconds) =>
            Array.Find(readings, each => Of(each).Seconds == seconds.Symbol && each.Args.SequenceEqual(seconds.Args));

        var conditions = new List<Term>();
        foreach (
            var clock in readings
                .Where(each => Of(each).Seconds is null)
                .GroupBy(each => (Of(each).Clock, each.Args[0]))
        )
        {
            Term[] inOrder = [.. clock.Order(Comparer<Term>.Create(Compare))];
            foreach ((Term earlier, Term later) in inOrder.Zip(inOrder.Skip(1)))
            {
                conditions.Add(Term.Not(earlier.IsReal ? Term.RealLess(later, earlier) : Term.Less(later, earlier)));
                if (FractionOf(earlier) is { } first && FractionOf(later) is { } second)
                {
                    conditions.Add(Term.Or(Term.Less(earlier, later), Term.AtMost(first, second)));
                }
            }
        }

        return conditions;
    }

    private static ClockReading Of(Term reading) => (ClockReading)reading.Symbol.Meaning!;

    // By the passes of the loops that both are in, and within one pass by their place.
    private static int Compare(Term a, Term b)
    {
        int shared = Of(a).Counters.AsSpan().CommonPrefixLength(Of(b).Counters);
        return Enumerable
            .Range(1, shared)
            .Select(at => a.Args[at].Value.CompareTo(b.Args[at].Value))
            .FirstOrDefault(order => order != 0, Of(a).Age.CompareTo(Of(b).Age));
    }
}
