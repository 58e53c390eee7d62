using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>
/// Texts that are not known yet, each picked by a key. It is the meaning of the symbol for their characters, so that a
/// copy of one is recognised wherever it lies.
/// </summary>
internal interface ITextFamily : ISymbolMeaning
{
    /// <summary>What is read off one of the texts.</summary>
    /// <param name="reading">What to read.</param>
    /// <param name="place">The key, and then a position in the text.</param>
    /// <param name="known">The same reading of a known text, if it can be computed.</param>
    Term Read(Reading reading, Term[] place, Func<string, Term>? known = null);
}
