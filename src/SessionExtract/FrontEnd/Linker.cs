using ClangSharp.Interop;
using SessionExtract.FrontEnd.Lowering;
using SessionExtract.FrontEnd.Lowering.Cxx;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Lowers <c>main</c> and then whatever has been mentioned, so that code which cannot run costs nothing.
/// </summary>
internal sealed class Linker
{
    private readonly DefinitionTable _definitions;

    /// <summary>
    /// Functions and variables, by their <see cref="Definition"/> or, if they have no definition, their name.
    /// </summary>
    private readonly Dictionary<object, Function> _functionsByOrigin = [];
    private readonly Dictionary<object, Variable> _variablesByOrigin = [];
    private readonly Dictionary<nint, object> _byDeclaration = [];
    private readonly List<Function> _functions = [];
    private readonly Queue<Action> _pending = [];
    private readonly BodyBuilder _initializer = new();

    private Linker(DefinitionTable definitions) => _definitions = definitions;

    public TypeTable Types { get; } = new();

    public CxxLinker Cxx => field ??= new(this);

    public ThreadedCalls ThreadedCalls { get; } = new();

    public bool Defines(string name) => _definitions.Defines(name);

    /// <summary>Whether OpenMP's teams stay teams, where otherwise one thread stands for each.</summary>
    public bool KeepsTeams { get; private init; }

    public static CProgram Link(DefinitionTable definitions)
    {
        var linker = new Linker(definitions);
        CProgram program = linker.Link();
        bool communicates = linker.ThreadedCalls.MayCommunicate;
        bool IsSmall() =>
            program.Functions.Sum(function => function.Body?.Blocks.Sum(block => block.Instructions.Count) ?? 0)
            <= InterleavingLimits.MostGlancedInstructions;
        return program is { HasParallelRegions: true, IsLibrary: false } && (communicates || IsSmall())
            ? program with
            {
                TeamsCommunicate = communicates,
                WithTeams = new Linker(definitions) { KeepsTeams = true }.Link(),
            }
            : program;
    }

    /// <summary>
    /// <c>PMPI_Send</c> is the library's <c>MPI_Send</c>, even where the program defines one of its own.
    /// </summary>
    public static string WithoutProfilingPrefix(string name) =>
        name.StartsWith("PMPI_", StringComparison.Ordinal) ? name[1..] : name;

    public void Schedule(Action lower) => _pending.Enqueue(lower);

    /// <summary>Makes a function part of the program.</summary>
    public Function Add(Function function)
    {
        _functions.Add(function);
        return function;
    }

    public Function FunctionOf(CXCursor declaration, TranslationUnit unit)
    {
        if (!_byDeclaration.TryGetValue(declaration.DeclarationKey(), out object? known))
        {
            string name = unit.LinkNameOf(declaration);
            Function function = _definitions.Resolve(name, declaration, unit) is { } definition
                ? Defined(definition)
                : Undefined(name, declaration, unit);
            function.IsNoReturn |= declaration.IsNoReturn;
            _byDeclaration[declaration.DeclarationKey()] = known = function;
        }

        return (Function)known;
    }

    /// <summary>A function of the compiler or the C library that the lowering calls on its own account.</summary>
    public Function Intrinsic(string name)
    {
        Function function = Named(name, SourceSpan.None);
        function.IsSystem = true;
        function.IsNoReturn |= name == "abort";
        return function;
    }

    /// <summary>A global or a static local.</summary>
    public Variable StaticOf(CXCursor declaration, TranslationUnit unit)
    {
        if (!_byDeclaration.TryGetValue(declaration.DeclarationKey(), out object? known))
        {
            string name = unit.LinkNameOf(declaration);
            Definition? definition =
                declaration.Linkage == CXLinkageKind.CXLinkage_NoLinkage && !unit.IsCxx
                    ? Definition.Of(declaration, unit)
                    : _definitions.Resolve(name, declaration, unit);
            if (!_variablesByOrigin.TryGetValue(definition ?? (object)name, out Variable? variable))
            {
                _variablesByOrigin[definition ?? (object)name] = variable = definition is null
                    ? new Variable(
                        unit.ShownNameOf(declaration),
                        Types.Of(declaration.Type),
                        Storage.External,
                        unit.Spans.At(declaration.Location)
                    )
                    : DefinedVariable(definition);
            }

            _byDeclaration[declaration.DeclarationKey()] = known = variable;
        }

        return (Variable)known;
    }

    private CProgram Link()
    {
        Function main = Defined(_definitions.Main);
        ImmutableArray<Function> entries = [.. _definitions.Entries.Select(Defined)];
        List<Function> constructors = [];
        for (int i = 0; i < _definitions.Used.Count; i++)
        {
            if (HeaderGaps.In(_definitions.Used[i], _definitions.MentionsMpi) is { } gap)
            {
                _initializer.Emit(gap);
            }

            foreach (Definition definition in _definitions.Used[i].Definitions)
            {
                if (!definition.Cursor.Attribute(CX_AttrKind.CX_AttrKind_Destructor).IsNull)
                {
                    _initializer.Emit(AtExit(definition));
                }

                if (!definition.Cursor.Attribute(CX_AttrKind.CX_AttrKind_Constructor).IsNull)
                {
                    constructors.Add(Defined(definition));
                }
            }

            if (_definitions.Used[i].IsCxx)
            {
                Cxx.Statics.AddFile(_definitions.Used[i]);
            }

            while (_pending.TryDequeue(out Action? lower))
            {
                lower();
            }
        }

        Cxx.Close();
        constructors.InsertRange(0, Cxx.Statics.InOrder.Where(each => each.Body!.Blocks is not [{ Instructions: [] }]));
        constructors.ForEach(function =>
            _initializer.Emit(new Call(null, new FunctionAddress(function), [], null, function.Span))
        );
        ThreadedCalls.Mark(_functions, Intrinsic);
        var initializer = new Function("<initializer>", SourceSpan.None) { Body = _initializer.Finish() };
        Cxx.Inline(_functions, initializer);
        IEnumerable<string> missing = _definitions
            .Used.SelectMany(unit => unit.MissingHeaders)
            .Select(header => header.Subject);
        return new CProgram(main, initializer, [.. _functions], [.. missing.Distinct()])
        {
            HasParallelRegions = ThreadedCalls.HasRegions,
            Enumerators = Enumerators.Of(_definitions.Used, _functions),
            Ordering = Types.Ordering,
            ReadFiles = [.. _definitions.Used.SelectMany(unit => unit.ReadFiles()).Distinct()],
            UnfollowedFlags = [.. _definitions.Used.SelectMany(unit => unit.Source.UnfollowedFlags).Distinct()],
            Entries = entries,
        };
    }

    private Call AtExit(Definition destructor)
    {
        Function function = Defined(destructor);
        var argument = new Argument(new FunctionAddress(function), null, IsReadOnly: true);
        return new Call(null, new FunctionAddress(Intrinsic("atexit")), [argument], null, function.Span);
    }

    private Function Defined(Definition definition)
    {
        if (!_functionsByOrigin.TryGetValue(definition, out Function? function))
        {
            _functionsByOrigin[definition] = function = new Function(
                definition.ShownName,
                definition.Unit.Spans.At(definition.Cursor.Location)
            )
            {
                Declaration = definition is { IsExternal: true, IsMain: false, Cursor.Location.IsInSystemHeader: false }
                    ? Prototypes.Of(definition.Cursor)
                    : null,
            };
            _functions.Add(function);
            _pending.Enqueue(() => Lower(function, definition));
        }

        return function;
    }

    private void Lower(Function function, Definition definition)
    {
        if (definition.Unit.IsCxx)
        {
            Cxx.Lower(function, definition);
            return;
        }

        var body = new BodyBuilder();
        new Lowerer(this, definition.Unit, body, []).LowerFunction(definition);
        function.Body = body.Finish();
    }

    private Function Undefined(string name, CXCursor declaration, TranslationUnit unit)
    {
        name = WithoutProfilingPrefix(name);
        Function function = Named(
            name,
            unit.Spans.At(declaration.Location),
            WithoutProfilingPrefix(unit.ShownNameOf(declaration))
        );

        // Old C declares the library's functions itself, without parameters. With a prototype, 'send' may well be the
        // program's own.
        bool isOldStyle =
            declaration.IsImplicit || declaration.Type.CanonicalType.kind == CXTypeKind.CXType_FunctionNoProto;
        function.IsSystem |=
            (
                unit.Spans.IsInSystemHeader(declaration)
                && !(unit.IsCxx && function.Span.File == TranslationUnit.PreludePath)
            ) || (isOldStyle && BuiltinHeaders.Declare(name));
        function.IsAllocator |= Prototypes.IsAllocator(declaration);
        return function;
    }

    private Function Named(string name, SourceSpan span, string? shownName = null)
    {
        if (!_functionsByOrigin.TryGetValue(name, out Function? function))
        {
            _functionsByOrigin[name] = function = new Function(shownName ?? name, span);
            _functions.Add(function);
        }

        return function;
    }

    private Variable DefinedVariable(Definition definition)
    {
        var variable = new Variable(
            definition.ShownName,
            Types.Of(definition.Cursor.Type),
            Storage.Static,
            definition.Unit.Spans.At(definition.Cursor.Location)
        )
        {
            IsThreadLocal = definition.Cursor.TlsKind != CXTLSKind.CXTLS_None,
            IsConstant = !definition.Unit.IsCxx && definition.Cursor.Type.CanonicalType.IsConstQualified,
        };
        if (definition.Unit.IsCxx)
        {
            Cxx.Statics.Add(variable, definition);
        }
        else if (definition.Strength != Strength.Tentative && HeaderGaps.In(definition) is null)
        {
            _pending.Enqueue(() =>
                new Lowerer(this, definition.Unit, _initializer, []).LowerStatic(variable, definition.Cursor)
            );
        }

        return variable;
    }
}
