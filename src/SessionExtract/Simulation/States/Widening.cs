using SessionExtract.Terms;

namespace SessionExtract.Simulation.States;

/// <summary>The <see cref="Symbol.Definition"/> of an unknown that stands for what changes from pass to pass of a loop.</summary>
/// <param name="IsDefinite">Whether the loop's length is known, so that every pass does happen.</param>
internal sealed record Widening(bool IsDefinite)
{
    public static Widening? Of(Term atom) => atom.Op == Op.Apply ? atom.Symbol.Definition as Widening : null;

    public static bool Made(Term atom) => Of(atom) is not null;
}
