using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Checks;

/// <summary>A check that a stage has reached, and could neither prove outright nor break.</summary>
/// <param name="State">Conditional, open or suspected.</param>
/// <param name="Fault">What would be reported if it were broken.</param>
internal sealed record CheckDoubt(CheckState State, Fault Fault)
{
    /// <summary>Bounds on inputs under which it holds, as far as it does.</summary>
    public Term Condition { get; init; } = Term.True;

    /// <summary>The same as a fact of the platform, in words.</summary>
    public string? Proviso { get; init; }

    /// <summary>The unknowns that keep it from being decided.</summary>
    public ImmutableArray<Term> Causes { get; init; } = [];

    /// <summary>
    /// Whether the fault's message is itself the reason why the check is open, and no account of a fault.
    /// </summary>
    public bool IsGap { get; init; }
}
