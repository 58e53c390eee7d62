using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd;

/// <summary>Reads the constants of libraries whose implementations number them differently.</summary>
internal static class Enumerators
{
    public static ImmutableDictionary<string, long> Of(IEnumerable<TranslationUnit> units, List<Function> functions)
    {
        ImmutableDictionary<string, long> values = [];
        if (!functions.Exists(function => function is { Body: null, Name: ['m', 'c' or 'r', 'a', 'p', 'i', '_', ..] }))
        {
            return values;
        }

        return values.SetItems(units.SelectMany(unit => Within(unit.Root)));
    }

    private static IEnumerable<KeyValuePair<string, long>> Within(CXCursor parent) =>
        parent
            .Children()
            .SelectMany(child =>
                child.kind switch
                {
                    CXCursorKind.CXCursor_EnumConstantDecl => [new(child.Text(), child.EnumConstantDeclValue)],
                    CXCursorKind.CXCursor_EnumDecl or CXCursorKind.CXCursor_LinkageSpec => Within(child),
                    _ => [],
                }
            );
}
