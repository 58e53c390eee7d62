using ClangSharp.Interop;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>
/// The parsed files of a project. Of very many, most are put away once it is known what they define, and parsed again
/// if one of those names is needed. So memory follows what the program reaches.
/// </summary>
internal sealed class ParsedFiles : IDisposable
{
    private readonly List<TranslationUnit> _awake = [];
    private readonly List<(SourceText Source, ParseSettings Settings)?> _asleep = [];
    private readonly Dictionary<string, List<int>> _definers = [];

    public ParsedFiles(SourceText[] sources)
    {
        bool areMany = sources.Length > FrontEndLimits.FilesKeptParsed && sources[0].Cache is null;
        foreach (SourceText[] batch in areMany ? sources.Chunk(FrontEndLimits.FilesKeptParsed) : [sources])
        {
            foreach (TranslationUnit unit in Parser.Parse(batch))
            {
                if (!areMany || MattersUnasked(unit))
                {
                    _awake.Add(unit);
                    continue;
                }

                foreach (Definition definition in unit.Definitions.Where(each => each.IsExternal))
                {
                    _definers.TryAdd(definition.Name, []);
                    _definers[definition.Name].Add(_asleep.Count);
                }

                _asleep.Add((unit.Source, unit.Settings));
                unit.Dispose();
            }
        }
    }

    /// <summary>The files to begin with: all of a library, unless entries are named.</summary>
    public TranslationUnit[] Starts(ImmutableArray<string> entries)
    {
        bool hasStart = entries.IsEmpty
            ? _awake.Exists(unit => unit.Definitions.Exists(definition => definition.IsMain))
            : entries.All(_definers.ContainsKey);
        Wake(hasStart ? entries.SelectMany(name => _definers[name]) : Enumerable.Range(0, _asleep.Count));
        return [.. _awake];
    }

    /// <summary>The files that define a name and were not parsed until now.</summary>
    public TranslationUnit[] Wake(string name) => _definers.Remove(name, out List<int>? files) ? Wake(files) : [];

    public void Dispose() => _awake.ForEach(unit => unit.Dispose());

    private static bool MattersUnasked(TranslationUnit unit) =>
        unit.IsCxx
        || unit.Errors.Count > 0
        || unit.Definitions.Exists(definition =>
            definition.IsMain
            || !definition.Cursor.Attribute(CX_AttrKind.CX_AttrKind_Constructor).IsNull
            || !definition.Cursor.Attribute(CX_AttrKind.CX_AttrKind_Destructor).IsNull
        );

    private TranslationUnit[] Wake(IEnumerable<int> files)
    {
        int known = _awake.Count;
        foreach (int index in files)
        {
            if (_asleep[index] is var (source, settings))
            {
                _awake.Add(TranslationUnit.Of(source, settings));
                _asleep[index] = null;
            }
        }

        return [.. _awake[known..]];
    }
}
