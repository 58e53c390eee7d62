namespace SessionExtract.Findings;

/// <summary>What is known of one rule at one call site, from best to worst.</summary>
internal enum CheckState
{
    /// <summary>It holds in every context.</summary>
    Proved,

    /// <summary>It holds if a condition does, which the report lists among its assumptions.</summary>
    Conditional,

    /// <summary>Nothing is known either way.</summary>
    Open,

    /// <summary>There is a reason to think that it breaks, but no certain run.</summary>
    Suspected,

    /// <summary>A run breaks it.</summary>
    Broken,
}

/// <summary>A line of the ledger.</summary>
/// <param name="Reason">Why it is open, or the condition that it rests on.</param>
internal sealed record CheckEntry(FindingCode Code, CallSite Site, CheckState State, string Reason)
{
    /// <summary>The places that the reason involves, the chief one first.</summary>
    public ImmutableArray<Involved> Calls { get; init; } = [new Involved(Site, "")];

    /// <summary>
    /// Whether the analysis got here and could not decide it, as opposed to having stopped elsewhere.
    /// </summary>
    public bool WasTried { get; init; }
}
