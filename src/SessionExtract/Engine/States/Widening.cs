using SessionExtract.Terms;

namespace SessionExtract.Engine.States;

/// <summary>
/// The <see cref="Symbol.Meaning"/> of an unknown that stands for what changes from pass to pass of a loop.
/// </summary>
/// <param name="IsDefinite">Whether the loop's length is known, so that every pass does happen.</param>
internal sealed record Widening(bool IsDefinite) : ISymbolMeaning
{
    public static Widening? Of(Term atom) => atom.Op == Op.Apply ? atom.Symbol.Meaning as Widening : null;

    public static bool Made(Term atom) => Of(atom) is not null;
}
