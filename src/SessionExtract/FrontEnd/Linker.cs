using ClangSharp.Interop;
using SessionExtract.FrontEnd.Lowering;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd;

/// <summary>Lowers <c>main</c> and then whatever has been mentioned, so that code which cannot run costs nothing.</summary>
internal sealed class Linker
{
    private readonly SymbolTable _symbols;

    /// <summary>Functions and variables, by their <see cref="Symbol"/> or, if they have no definition, their name.</summary>
    private readonly Dictionary<object, Function> _functionsByOrigin = [];
    private readonly Dictionary<object, Variable> _variablesByOrigin = [];
    private readonly Dictionary<nint, object> _byDeclaration = [];
    private readonly List<Function> _functions = [];
    private readonly Queue<Action> _pending = [];
    private readonly BodyBuilder _initializer = new();

    private Linker(SymbolTable symbols) => _symbols = symbols;

    public TypeTable Types { get; } = new();

    public ThreadedCalls ThreadedCalls { get; } = new();

    public bool Defines(string name) => _symbols.Defines(name);

    public static CProgram Link(SymbolTable symbols) => new Linker(symbols).Link();

    /// <summary><c>PMPI_Send</c> is the library's <c>MPI_Send</c>, even where the program defines one of its own.</summary>
    public static string WithoutProfilingPrefix(string name) =>
        name.StartsWith("PMPI_", StringComparison.Ordinal) ? name[1..] : name;

    public Function FunctionOf(CXCursor declaration, TranslationUnit unit)
    {
        if (!_byDeclaration.TryGetValue(declaration.DeclarationKey(), out object? known))
        {
            string name = declaration.Text();
            Function function = _symbols.Resolve(name, declaration, unit) is { } symbol
                ? Defined(symbol)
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
            string name = declaration.Text();
            Symbol? symbol =
                declaration.Linkage == CXLinkageKind.CXLinkage_NoLinkage
                    ? Symbol.Of(declaration, unit)
                    : _symbols.Resolve(name, declaration, unit);
            if (!_variablesByOrigin.TryGetValue(symbol ?? (object)name, out Variable? variable))
            {
                _variablesByOrigin[symbol ?? (object)name] = variable = symbol is null
                    ? new Variable(
                        name,
                        Types.Of(declaration.Type),
                        Storage.External,
                        unit.Spans.At(declaration.Location)
                    )
                    : DefinedVariable(symbol);
            }

            _byDeclaration[declaration.DeclarationKey()] = known = variable;
        }

        return (Variable)known;
    }

    private CProgram Link()
    {
        Function main = Defined(_symbols.Main);
        List<Function> constructors = [];
        for (int i = 0; i < _symbols.Used.Count; i++)
        {
            if (HeaderGaps.In(_symbols.Used[i], _symbols.MentionsMpi) is { } gap)
            {
                _initializer.Emit(gap);
            }

            foreach (Symbol symbol in _symbols.Used[i].Symbols)
            {
                if (!symbol.Cursor.Attribute(CX_AttrKind.CX_AttrKind_Destructor).IsNull)
                {
                    _initializer.Emit(AtExit(symbol));
                }

                if (!symbol.Cursor.Attribute(CX_AttrKind.CX_AttrKind_Constructor).IsNull)
                {
                    constructors.Add(Defined(symbol));
                }
            }

            while (_pending.TryDequeue(out Action? lower))
            {
                lower();
            }
        }

        constructors.ForEach(function =>
            _initializer.Emit(new Call(null, new FunctionAddress(function), [], null, function.Span))
        );
        ThreadedCalls.Mark(_functions);
        var initializer = new Function("<initializer>", SourceSpan.None) { Body = _initializer.Finish([]) };
        IEnumerable<string> missing = _symbols
            .Used.SelectMany(unit => unit.MissingHeaders)
            .Select(header => header.Subject);
        return new CProgram(main, initializer, [.. _functions], [.. missing.Distinct()])
        {
            HasParallelRegions = ThreadedCalls.HasRegions,
        };
    }

    private Call AtExit(Symbol destructor)
    {
        Function function = Defined(destructor);
        var argument = new Argument(new FunctionAddress(function), null, IsReadOnly: true);
        return new Call(null, new FunctionAddress(Intrinsic("atexit")), [argument], null, function.Span);
    }

    private Function Defined(Symbol symbol)
    {
        if (!_functionsByOrigin.TryGetValue(symbol, out Function? function))
        {
            _functionsByOrigin[symbol] = function = new Function(
                symbol.Name,
                symbol.Unit.Spans.At(symbol.Cursor.Location)
            );
            _functions.Add(function);
            _pending.Enqueue(() =>
                function.Body = new Lowerer(this, symbol.Unit, new BodyBuilder()).LowerFunction(symbol)
            );
        }

        return function;
    }

    private Function Undefined(string name, CXCursor declaration, TranslationUnit unit)
    {
        name = WithoutProfilingPrefix(name);
        Function function = Named(name, unit.Spans.At(declaration.Location));

        // Old C declares the library's functions itself, without parameters. With a prototype, 'send' may well be the program's own.
        bool isOldStyle =
            declaration.IsImplicit || declaration.Type.CanonicalType.kind == CXTypeKind.CXType_FunctionNoProto;
        function.IsSystem =
            function.IsSystem
            || unit.Spans.IsInSystemHeader(declaration)
            || (isOldStyle && BuiltinHeaders.Declare(name));
        return function;
    }

    private Function Named(string name, SourceSpan span)
    {
        if (!_functionsByOrigin.TryGetValue(name, out Function? function))
        {
            _functionsByOrigin[name] = function = new Function(name, span);
            _functions.Add(function);
        }

        return function;
    }

    private Variable DefinedVariable(Symbol symbol)
    {
        var variable = new Variable(
            symbol.Name,
            Types.Of(symbol.Cursor.Type),
            Storage.Static,
            symbol.Unit.Spans.At(symbol.Cursor.Location)
        );
        if (symbol.Strength != Strength.Tentative && HeaderGaps.In(symbol) is null)
        {
            _pending.Enqueue(() => new Lowerer(this, symbol.Unit, _initializer).LowerStatic(variable, symbol.Cursor));
        }

        return variable;
    }
}
