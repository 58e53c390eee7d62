using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>Chooses the functions that are checked in place of <c>main</c>.</summary>
internal static class LibraryEntries
{
    /// <summary>
    /// Those that are named; else none if there is a <c>main</c>; else all that other files can call.
    /// </summary>
    public static List<Definition> Find(TranslationUnit[] units, ImmutableArray<string> names)
    {
        List<Definition> functions = [.. units.SelectMany(unit => unit.Definitions).Where(each => each.IsFunction)];
        if (!names.IsEmpty)
        {
            return [.. names.Distinct().SelectMany(name => Named(name, functions))];
        }

        return functions.Exists(function => function.IsMain)
            ? []
            :
            [
                .. functions
                    .Where(function => function.IsExternal && !function.Cursor.Location.IsInSystemHeader)
                    .DistinctBy(function => function.ToString()),
            ];
    }

    private static List<Definition> Named(string name, List<Definition> functions) =>
        functions.FindAll(function => function.ShownName == name) is [_, ..] found
            ? found
            : throw new InputException(
                $"error: none of the files defines a function '{name}' (--entry)"
                    + (
                        Typos.Suggest(name, functions.Select(each => each.ShownName)) is { } hint
                            ? $"\nhelp: {hint}"
                            : ""
                    )
            );
}
