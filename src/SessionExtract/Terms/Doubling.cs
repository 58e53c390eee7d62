namespace SessionExtract.Terms;

/// <summary>The number of trips of a loop whose variable doubles.</summary>
internal static class Doubling
{
    /// <summary>
    /// <c>doublings(first, last)</c>: how many of <c>first, 2*first, 4*first, …</c> are at most <c>last</c>, for a
    /// positive first.
    /// </summary>
    public static Symbol Count { get; } =
        new(SymbolKind.Function, "doublings")
        {
            Min = 0,
            Max = 63,
            Fold = args =>
                args is [{ IsInt: true, Value: > 0 } first, { IsInt: true } last]
                    ? Term.Int(last.Value < first.Value ? 0 : long.Log2(last.Value / first.Value) + 1)
                    : null,
        };
}
