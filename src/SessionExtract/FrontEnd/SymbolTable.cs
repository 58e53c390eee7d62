using ClangSharp.Interop;
using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Finds the definition that a name refers to, by C's rules. The files of a project may make up several programs,
/// so there a fault in a file, or a name defined twice, counts only when the chosen program needs it.
/// </summary>
internal sealed class SymbolTable
{
    private readonly Dictionary<string, List<Symbol>> _byName = [];
    private readonly bool _isProject;

    public SymbolTable(TranslationUnit[] units, bool isProject, SourceText? mainFile)
    {
        _isProject = isProject;
        foreach (TranslationUnit unit in units)
        {
            if (!isProject)
            {
                Use(unit);
            }

            foreach (Symbol symbol in unit.Symbols)
            {
                _byName.TryAdd(symbol.Name, []);
                _byName[symbol.Name].Add(symbol);
            }
        }

        Main = FindMain(units, mainFile);
        Use(Main.Unit);
    }

    public Symbol Main { get; }

    /// <summary>The files that belong to the program, as far as is known yet.</summary>
    public List<TranslationUnit> Used { get; } = [];

    /// <summary>The definition of what <paramref name="declaration"/> declares in <paramref name="unit"/>, if there is one.</summary>
    public Symbol? Resolve(string name, CXCursor declaration, TranslationUnit unit)
    {
        if (!_byName.TryGetValue(name, out List<Symbol>? all))
        {
            return null;
        }

        bool isFunction = declaration.kind == CXCursorKind.CXCursor_FunctionDecl;
        List<Symbol> candidates =
            declaration.Linkage == CXLinkageKind.CXLinkage_External
                ? all.FindAll(symbol => symbol.IsExternal && symbol.IsFunction == isFunction && IsLinked(symbol.Unit))
                : all.FindAll(symbol => symbol.Unit == unit);
        if (_isProject && candidates.Count > 1)
        {
            int nearest = candidates.Max(Nearness);
            candidates.RemoveAll(symbol => Nearness(symbol) < nearest);
        }

        Symbol? best = null;
        foreach (Symbol symbol in candidates)
        {
            if (best is { Strength: Strength.Strong } && symbol.Strength == Strength.Strong)
            {
                throw Twice(best, symbol, _isProject ? "name the program's files instead of using -p" : null);
            }

            // Of two tentative definitions, the larger completes the other: 'int a[]; int a[4];'.
            if (
                best is null
                || symbol.Strength > best.Strength
                || (symbol.Strength == best.Strength && symbol.Cursor.Type.SizeOf > best.Cursor.Type.SizeOf)
            )
            {
                best = symbol;
            }
        }

        if (best is not null)
        {
            Use(best.Unit);
        }

        return best;
    }

    public bool Defines(string name) => _byName.ContainsKey(name);

    public bool MentionsMpi(string name) =>
        _byName
            .GetValueOrDefault(name, [])
            .Exists(symbol => symbol.IsFunction && symbol.Unit.Spans.TextOf(symbol.Cursor).IndexOf("MPI_"u8) >= 0);

    private static InputException Twice(Symbol first, Symbol second, string? help) =>
        new(
            $"{second}: error: '{second.Name}' is defined twice\n{first}: note: the other definition is here"
                + (help is null ? "" : $"\nhelp: {help}")
        );

    private Symbol FindMain(TranslationUnit[] units, SourceText? file)
    {
        List<Symbol> mains = _byName
            .GetValueOrDefault("main", [])
            .FindAll(main => main.IsMain && (file is null || main.Unit.Source == file));
        if (mains is [var first, var second, ..])
        {
            throw Twice(
                first,
                second,
                _isProject ? "choose a program with --main FILE" : "give the files of one program at a time"
            );
        }

        file ??= units is [var only] ? only.Source : null;
        return mains is [var main]
            ? main
            : throw Array.Find(units, unit => unit.Complaints.Count > 0 && (file is null || unit.Source == file))?.Error
                ?? new InputException(
                    file is null ? "error: none of the files defines 'main'"
                    : file.Bytes.Length == 0 ? $"{file.Path}: error: the file is empty, so there is no 'main'"
                    : $"{file.Path}: error: no definition of 'main'\nhelp: give all the C files of the program"
                );
    }

    /// <summary>A file with another <c>main</c> is another program.</summary>
    private bool IsLinked(TranslationUnit unit) =>
        !_isProject || unit == Main.Unit || !unit.Symbols.Exists(symbol => symbol.IsMain);

    /// <summary>Where programs of a project each define a name, the one meant has the target of <c>main</c>, or most of its directories.</summary>
    private int Nearness(Symbol symbol)
    {
        string main = Path.GetFullPath(Main.Unit.Source.Path);
        string path = Path.GetFullPath(symbol.Unit.Source.Path);
        bool isSameTarget =
            symbol.Unit == Main.Unit || (symbol.Unit.Source.Target is { } target && target == Main.Unit.Source.Target);
        return isSameTarget && symbol.Strength == Strength.Strong
            ? int.MaxValue
            : main.AsSpan(0, main.AsSpan().CommonPrefixLength(path)).Count('/');
    }

    private void Use(TranslationUnit unit)
    {
        if (
            unit.MissingHeaders.Find(header =>
                header.Subject is "iostream" or "vector" or "string" or "cstdio" or "cstdlib" or "cmath"
            ) is
            { } header
        )
        {
            throw unit.Refuse(header, $"'{header.Subject}' is a C++ header; only C is supported");
        }

        // With a header missing, errors are gaps in what is known, and no fault of the file.
        if (unit is { Error: { } error, MissingHeaders: [] })
        {
            throw error;
        }

        if (!Used.Contains(unit))
        {
            Used.Add(unit);
        }
    }
}
