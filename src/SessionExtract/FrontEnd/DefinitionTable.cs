using ClangSharp.Interop;
using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Finds the definition that a name refers to, by C's rules. The files of a project may make up several programs,
/// so there a fault in a file, or a name defined twice, counts only when the chosen program needs it.
/// </summary>
internal sealed class DefinitionTable
{
    private readonly Dictionary<string, List<Definition>> _byName = [];
    private readonly Dictionary<object, Definition?> _onDemand = [];
    private readonly bool _isProject;
    private readonly ParsedFiles _files;

    public DefinitionTable(ParsedFiles files, bool isProject, SourceText? mainFile, ImmutableArray<string> entryNames)
    {
        _isProject = isProject;
        _files = files;
        TranslationUnit[] units = files.Starts(entryNames);
        Array.ForEach(units, Add);
        Entries = mainFile is null || !entryNames.IsEmpty ? LibraryEntries.Find(units, entryNames) : [];
        Main = Entries.FirstOrDefault() ?? FindMain(units, mainFile);
        Use(Main.Unit);
        Entries.ForEach(entry => Use(entry.Unit));
    }

    public Definition Main { get; }

    /// <summary>The functions to check if the files are a library; otherwise none.</summary>
    public List<Definition> Entries { get; }

    /// <summary>The files that belong to the program, as far as is known yet.</summary>
    public List<TranslationUnit> Used { get; } = [];

    /// <summary>
    /// The definition of what <paramref name="declaration"/> declares in <paramref name="unit"/>, if there is one.
    /// </summary>
    public Definition? Resolve(string name, CXCursor declaration, TranslationUnit unit)
    {
        if (!unit.IsCxx)
        {
            return Listed(name, declaration, unit);
        }

        // A kernel runs on a device, and is computation like a function without a body.
        if (!declaration.Attribute(CX_AttrKind.CX_AttrKind_CUDAGlobal).IsNull)
        {
            return null;
        }

        return declaration.IsExternal()
            ? Listed(name, declaration, unit) ?? OnDemand(name, declaration, unit)
            : OnDemand(null, declaration, unit);
    }

    /// <summary>
    /// What C++ defines in every file that uses it, such as a method within its class or an instance of a template. The
    /// first file that needs it supplies it.
    /// </summary>
    /// <param name="name">Null if other files cannot name it.</param>
    private Definition? OnDemand(string? name, CXCursor declaration, TranslationUnit unit)
    {
        CXCursor own =
            declaration.Definition.IsNull && !declaration.InitExpr.IsNull ? declaration : declaration.Definition;

        // The system's streams have virtual bases, which are not lowered, so their methods count as having no body.
        if (own.IsNull || (own.Location.IsInSystemHeader && own.SemanticParent.NumVBases > 0))
        {
            return null;
        }

        object key = name ?? (object)own.DeclarationKey();
        if (!_onDemand.TryGetValue(key, out Definition? definition))
        {
            _onDemand[key] = definition = Definition.Of(own, unit);
        }

        return definition;
    }

    private Definition? Listed(string name, CXCursor declaration, TranslationUnit unit)
    {
        if (Named(name) is not [_, ..] all)
        {
            return null;
        }

        bool isFunction = declaration.IsFunction();
        List<Definition> candidates =
            declaration.Linkage == CXLinkageKind.CXLinkage_External
                ? all.FindAll(definition =>
                    definition.IsExternal && definition.IsFunction == isFunction && IsLinked(definition.Unit)
                )
                : all.FindAll(definition => definition.Unit == unit);
        if (_isProject && candidates.Count > 1)
        {
            int nearest = candidates.Max(Nearness);
            candidates.RemoveAll(definition => Nearness(definition) < nearest);
        }

        Definition? best = null;
        foreach (Definition definition in candidates)
        {
            if (best is { Strength: Strength.Strong } && definition.Strength == Strength.Strong)
            {
                throw DefinedTwice(
                    best,
                    definition,
                    _isProject ? "name the program's files instead of using -p" : null
                );
            }

            // Of two tentative definitions, the larger completes the other: 'int a[]; int a[4];'.
            if (
                best is null
                || definition.Strength > best.Strength
                || (definition.Strength == best.Strength && definition.Cursor.Type.SizeOf > best.Cursor.Type.SizeOf)
            )
            {
                best = definition;
            }
        }

        if (best is not null)
        {
            Use(best.Unit);
        }

        return best;
    }

    public bool Defines(string name) => Named(name).Count > 0;

    public bool MentionsMpi(string name) =>
        Named(name)
            .Exists(definition =>
                definition.IsFunction && definition.Unit.Spans.TextOf(definition.Cursor).IndexOf("MPI_"u8) >= 0
            );

    private List<Definition> Named(string name)
    {
        Array.ForEach(_files.Wake(name), Add);
        return _byName.GetValueOrDefault(name) ?? [];
    }

    private void Add(TranslationUnit unit)
    {
        if (!_isProject)
        {
            Use(unit);
        }

        foreach (Definition definition in unit.Definitions)
        {
            _byName.TryAdd(definition.Name, []);
            _byName[definition.Name].Add(definition);
            if (unit.IsCxx && !definition.IsExternal)
            {
                _onDemand[definition.Cursor.DeclarationKey()] = definition;
            }
        }
    }

    private static InputException DefinedTwice(Definition first, Definition second, string? help) =>
        new(
            $"{second}: error: '{second.ShownName}' is defined twice\n{first}: note: the other definition is here"
                + (help is null ? "" : $"\nhelp: {help}")
        );

    private Definition FindMain(TranslationUnit[] units, SourceText? file)
    {
        List<Definition> mains = _byName
            .GetValueOrDefault("main", [])
            .FindAll(main => main.IsMain && (file is null || main.Unit.Source == file));
        if (mains is [var first, var second, ..])
        {
            throw DefinedTwice(
                first,
                second,
                _isProject ? "choose a program with --main FILE" : "give the files of one program at a time"
            );
        }

        if (mains is [var main])
        {
            return main;
        }

        if (units is [var only])
        {
            file ??= only.Source;
        }

        TranslationUnit? faulty = Array.Find(units, unit =>
            unit.Errors.Count > 0 && (file is null || unit.Source == file)
        );
        throw faulty?.Refusal
            ?? new InputException(
                file switch
                {
                    null => "error: none of the files defines 'main'",
                    { Bytes: [] } => $"{file.Path}: error: the file is empty, so there is no 'main'",
                    _ => $"{file.Path}: error: no definition of 'main'\nhelp: give all the C files of the program",
                }
            );
    }

    /// <summary>A file with another <c>main</c> is another program.</summary>
    private bool IsLinked(TranslationUnit unit) =>
        !_isProject || unit == Main.Unit || !unit.Definitions.Exists(definition => definition.IsMain);

    /// <summary>
    /// Where programs of a project each define a name, the one meant has the target of <c>main</c>, or most of its
    /// directories.
    /// </summary>
    private int Nearness(Definition definition)
    {
        string main = Path.GetFullPath(Main.Unit.Source.Path);
        string path = Path.GetFullPath(definition.Unit.Source.Path);
        bool isSameTarget =
            definition.Unit == Main.Unit
            || (definition.Unit.Source.Target is { } target && target == Main.Unit.Source.Target);
        return isSameTarget && definition.Strength == Strength.Strong
            ? int.MaxValue
            : main.AsSpan(0, main.AsSpan().CommonPrefixLength(path)).Count('/');
    }

    private void Use(TranslationUnit unit)
    {
        // With a header missing, errors are gaps in what is known, and no fault of the file.
        if (unit is { Refusal: { } refusal, MissingHeaders: [] })
        {
            throw refusal;
        }

        if (!Used.Contains(unit))
        {
            Used.Add(unit);
        }
    }
}
