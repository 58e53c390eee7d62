namespace SessionExtract.Terms;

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
                ISymbolMeaning? kind = later.Symbol.Meaning;
                reads |= kind == SymbolMark.ClockReading;
                return (kind == SymbolMark.ClockReading || kind == SymbolMark.ClockFraction)
                    && kind == earlier.Symbol.Meaning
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
}
