using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>
/// A place in the protocol: what holds there, the loops round it, their names, and the calls that have been named.
/// </summary>
internal sealed record ProtocolPlace(
    Term Context,
    ImmutableList<OpenLoop> Loops,
    FormulaWriter Names,
    ImmutableArray<string> Calls
)
{
    public bool IsShared => Loops.TrueForAll(level => level.IsShared);

    /// <summary>Whether a term depends on something that the protocol has no name for here.</summary>
    public bool Hides(Term term) =>
        term.Has(Traits.Unknown) || term.Variables().Any(variable => !Names.Names.ContainsKey(variable));

    public ProtocolPlace Given(Term fact) => this with { Context = Term.And(Context, fact) };

    /// <summary>Whether the innermost loop should be cut in two where this test changes.</summary>
    public bool IsSplitBy(Term test) =>
        Loops is [.., { MaySplit: true } loop]
        && test.Mentions(loop.Variable)
        && (
            loop.Variable.Max < ProtocolLimits.MostSplitPasses
            || (loop.Crossing(test) is var (slope, room) && Names.Write(room / slope) is not null)
        );

    /// <summary>Whether this test of the innermost loop's counter must guard a statement instead.</summary>
    public bool IsGuardedBy(Term test) => Loops is [.., var loop] && test.Mentions(loop.Variable) && !IsSplitBy(test);
}
