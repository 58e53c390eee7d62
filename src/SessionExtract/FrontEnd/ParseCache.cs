using System.Text;

namespace SessionExtract.FrontEnd;

/// <summary>
/// An editor's view of a project: its unsaved texts, and the parsed files, which are kept for as long as nothing that
/// they read changes. It serves one load at a time.
/// </summary>
internal sealed class ParseCache : IDisposable
{
    private readonly Lock _lock = new();

    /// <summary>What each file that something depends on held, by its full path; null if it was absent.</summary>
    private readonly Dictionary<string, byte[]?> _contents = [];
    private readonly Dictionary<string, SourceText> _sources = [];
    private readonly List<(TranslationUnit Unit, HashSet<string> Reads)> _units = [];

    /// <summary>The texts that stand in for files, by <see cref="Paths.Identity"/>.</summary>
    public IReadOnlyDictionary<string, byte[]> Unsaved { get; private set; } = new Dictionary<string, byte[]>();

    /// <summary>Rises whenever an input turns out to be new or changed.</summary>
    public int Version { get; private set; }

    /// <summary>How often Clang has run.</summary>
    public int Parses { get; private set; }

    /// <summary>Looks at every file again, and forgets what depends on those that changed.</summary>
    public void Refresh(IEnumerable<KeyValuePair<string, string>> unsaved)
    {
        Unsaved = unsaved.ToDictionary(file => file.Key, file => Encoding.UTF8.GetBytes(file.Value));
        string[] changed =
        [
            .. _contents.Where(file => !AreEqual(file.Value, Contents(file.Key))).Select(file => file.Key),
        ];
        foreach (string path in changed)
        {
            _contents.Remove(path);
            Version++;
        }

        Forget(kept => kept.Reads.Overlaps(changed));
    }

    /// <summary>Has <see cref="Version"/> follow a file that no source includes, such as the hints.</summary>
    public void Watch(string path)
    {
        if (!_contents.ContainsKey(path))
        {
            _contents[path] = Contents(path);
            Version++;
        }
    }

    /// <summary>What a file holds for the editor; null if it cannot be read.</summary>
    public byte[]? Contents(string path) =>
        Unsaved.GetValueOrDefault(Paths.Identity(Paths.Full(path))) ?? Paths.TryRead(path);

    /// <summary>
    /// The earlier instance if the file and its flags are the same, so that its parsed forms are found.
    /// </summary>
    public SourceText Intern(SourceText source)
    {
        if (
            _sources.TryGetValue(source.Path, out SourceText? known)
            && AreEqual(known.Bytes, source.Bytes)
            && known.Flags.Concat(known.UnfollowedFlags).SequenceEqual(source.Flags.Concat(source.UnfollowedFlags))
            && known.Target == source.Target
        )
        {
            return known;
        }

        Forget(kept => kept.Unit.Source.Path == source.Path);
        Version++;
        return _sources[source.Path] = source with { Cache = this };
    }

    public TranslationUnit Parse(SourceText source, ParseSettings settings)
    {
        lock (_lock)
        {
            if (
                _units.Find(kept => kept.Unit.Source == source && AreEqual(kept.Unit.Settings, settings)).Unit is
                { } known
            )
            {
                return known;
            }
        }

        var unit = new TranslationUnit(source, settings) { IsKept = true };
        HashSet<string> reads =
        [
            .. unit.ReadFiles().Concat(PlacesOfMissingHeaders(unit)).Select(path => Paths.Full(path)),
        ];
        lock (_lock)
        {
            Parses++;
            _units.Add((unit, reads));
            foreach (string path in reads)
            {
                Watch(path);
            }
        }

        return unit;
    }

    public void Dispose() => Forget(_ => true);

    /// <summary>Where a header that was not found may yet appear.</summary>
    private static IEnumerable<string> PlacesOfMissingHeaders(TranslationUnit unit) =>
        from header in unit.MissingHeaders
        from directory in CompilerFlags
            .IncludeDirectories(unit.Source.Flags)
            .Append(Path.GetDirectoryName(unit.Spans.At(header.Location).File) ?? "")
        select Path.Combine(directory, header.Subject);

    private static bool AreEqual(byte[]? one, byte[]? other) =>
        (one is null) == (other is null) && one.AsSpan().SequenceEqual(other);

    private static bool AreEqual(ParseSettings one, ParseSettings other) =>
        one.Options.SequenceEqual(other.Options) && one with { Options = other.Options } == other;

    private void Forget(Predicate<(TranslationUnit Unit, HashSet<string> Reads)> isStale)
    {
        foreach ((TranslationUnit unit, _) in _units.FindAll(isStale))
        {
            unit.IsKept = false;
            unit.Dispose();
        }

        _units.RemoveAll(isStale);
    }
}
