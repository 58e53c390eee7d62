namespace SessionExtract.Pabble;

/// <summary>
/// Gives a protocol's names spellings that are free in another language, and keeps them where it can.
/// </summary>
internal sealed class Renaming(Func<string, bool> isReserved)
{
    private readonly Dictionary<(string Kind, string Name), string> _spellings = [];
    private readonly HashSet<string> _taken = [];

    /// <summary>The one spelling of a constant or counter.</summary>
    public string this[string name] => this["", name];

    /// <summary>The one spelling of <paramref name="name"/> among the names of its <paramref name="kind"/>.</summary>
    public string this[string kind, string name] =>
        _spellings.TryGetValue((kind, name), out string? known) ? known : _spellings[(kind, name)] = Fresh(name);

    public string Fresh(string wish) =>
        Spelling.Fresh(isReserved(wish) ? "my_" + wish : wish, name => isReserved(name) || !_taken.Add(name));
}
