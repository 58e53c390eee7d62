using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Says where a value that is not known comes from, and what the user can do about it.</summary>
internal static class Causes
{
    public static Finding Hole(int size, Leaf leaf, string reason, IEnumerable<Term> causes, string? help)
    {
        Term? first = First(causes);
        ImmutableArray<Involved> calls = [new Involved(leaf.Site, ""), .. Origin(first, "it depends on")];
        return new Finding(FindingCode.Unsupported, size, reason, calls)
        {
            Certain = false,
            Help = help ?? Advice(first, first?.IsRanked == true),
        };
    }

    /// <summary>The unknown that is most to blame: an approximation before an input, and the oldest first.</summary>
    public static Term? First(IEnumerable<Term> terms) =>
        terms
            .SelectMany(term => term.Unknowns())
            .OrderBy(each => each.Symbol.Origin == SourceSpan.None)
            .ThenBy(each => each.Symbol.Kind == SymbolKind.Input)
            .ThenBy(each => each.Id)
            .FirstOrDefault();

    public static IEnumerable<Involved> Origin(Term? unknown, string lead) =>
        unknown is null || unknown.Symbol.Origin == SourceSpan.None
            ? []
            : [new Involved(new CallSite(unknown.Symbol.Origin, "", null), $"{lead} {unknown.Symbol.Name}, from here")];

    public static string? Advice(Term? unknown, bool differsByRank) =>
        unknown is null ? null
        : !differsByRank ? "fix the program's arguments with --args \"…\", or narrow them with --assume"
        : "make the ranks agree on the value first; if they do already, say so in session-extract.toml: "
            + (
                VariableOf(unknown.Symbol) is { } name ? $"uniform = [\"{name}\"]" : "list its variable under 'uniform'"
            );

    /// <summary>The memory at an address: a variable in quotes, or a phrase for what has no name.</summary>
    public static string Memory(Term? address) =>
        Array.Find(address?.Parts ?? [], part => part.Op == Op.Address)?.Data?.ToString() is not { Length: > 0 } name
            ? "a buffer"
        : name.Contains(' ') ? name
        : $"'{name}'";

    // An unknown that no variable has been given may still quote the one that it stands for.
    private static string? VariableOf(Symbol symbol) =>
        symbol.Alias
        ?? (
            symbol.Name.Split('\'')
                is ["" or "the uninitialised " or "the computed " or "what a loop writes to ", var quoted, _]
                ? quoted.Split('.')[^1]
                : null
        );
}
