using SessionExtract.Evaluation.Models;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>The classes of characters, in the C locale.</summary>
internal static class Characters
{
    private const int CaseDistance = 'a' - 'A';

    public static void AddTo(CLibrary table)
    {
        void Class(string name, string ranges) =>
            table.Add(Purity.Pure, name, (_, character) => IsIn(character, ranges));
        Class("isalnum", "09AZaz");
        Class("isalpha", "AZaz");
        Class("isascii", "\0\x7f");
        Class("isblank", "\t\t  ");
        Class("iscntrl", "\0\x1f\x7f\x7f");
        Class("isdigit", "09");
        Class("isgraph", "!~");
        Class("islower", "az");
        Class("isprint", " ~");
        Class("ispunct", "!/:@[`{~");
        Class("isspace", "\t\r  ");
        Class("isupper", "AZ");
        Class("isxdigit", "09AFaf");
        table.Add(Purity.Pure, "tolower", (call, character) => Lower(character));
        table.Add(Purity.Pure, "toupper", (call, character) =>
            Term.Ite(IsIn(character, "az"), character - CaseDistance, character)
        );
    }

    public static Term Lower(Term character) => Term.Ite(IsIn(character, "AZ"), character + CaseDistance, character);

    public static bool IsSpace(char character) => character is ' ' or (>= '\t' and <= '\r');

    // The ranges are pairs of a first and a last character.
    private static Term IsIn(Term character, string ranges) =>
        ranges
            .Chunk(2)
            .Aggregate(Term.False, (any, range) => Term.Or(any, Term.Within(character, range[0], range[1] + 1)));
}
