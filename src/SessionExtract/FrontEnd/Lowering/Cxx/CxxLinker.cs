using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// What linking C++ adds. Bodies stay open until the whole program is known, since only then is it clear where a
/// virtual call may go and which calls may throw.
/// </summary>
internal sealed class CxxLinker(Linker linker)
{
    private readonly Dictionary<object, Function> _made = [];
    private readonly Dictionary<Function, BodyBuilder> _open = [];
    private readonly HashSet<Function> _inlined = [];
    private readonly HashSet<Function> _methods = [];
    private readonly Dictionary<string, Variable> _typeInfos = [];

    public ClassTable Classes { get; } = new();

    public Destructors Destructors => field ??= new(this, linker);

    public DynamicTypes DynamicTypes => field ??= new(this, linker);

    public ThrownTypes ThrownTypes => field ??= new(this);

    public StaticObjects Statics => field ??= new(this, linker);

    /// <summary>Lowers a function that the source defines.</summary>
    public void Lower(Function function, Definition definition)
    {
        CXCursor cursor = definition.Cursor;
        function.IsSystem = definition.Unit.Spans.IsInSystemHeader(cursor);
        if (function.IsSystem && cursor.Attribute(CX_AttrKind.CX_AttrKind_NoInline).IsNull)
        {
            _inlined.Add(function);
        }
        else if (cursor.kind == CXCursorKind.CXCursor_CXXMethod)
        {
            _methods.Add(function);
        }

        Lower(function, definition.Unit, lowerer => lowerer.LowerFunction(definition));
    }

    /// <summary>
    /// A function that no source spells out, made once for its key. It is inlined, so no report names it.
    /// </summary>
    public Function Helper(object key, TranslationUnit unit, Action<Lowerer> build) =>
        Helper(key, function => linker.Schedule(() => Lower(function, unit, build)));

    /// <summary>Likewise, for one whose body <paramref name="onNew"/> arranges.</summary>
    public Function Helper(object key, Action<Function> onNew, string name = "<helper>")
    {
        if (!_made.TryGetValue(key, out Function? function))
        {
            _made[key] = function = linker.Add(new Function(name, Build.Nowhere) { IsSystem = true });
            _inlined.Add(function);
            onNew(function);
        }

        return function;
    }

    /// <summary>Starts the body of a helper.</summary>
    public BodyBuilder Open(Function function) => _open[function] = new BodyBuilder();

    /// <summary>
    /// Lowers code into a function. Only that shows which locals need an address, so it may start again.
    /// </summary>
    public void Lower(Function function, TranslationUnit unit, Action<Lowerer> build)
    {
        HashSet<nint> inMemory = [];
        try
        {
            for (int known = -1; known < inMemory.Count; )
            {
                known = inMemory.Count;
                build(new Lowerer(linker, unit, Open(function), inMemory));
            }
        }
        catch (NotLoweredException problem)
        {
            MakeHole(function, problem.Message, unit.Spans.Of(problem.At));
        }
        catch (Exception problem)
            when (problem
                    is NullReferenceException
                        or InvalidCastException
                        or KeyNotFoundException
                        or InvalidOperationException
                        or ArgumentException
                        or UnreachableException
            )
        {
            // Clang's tree has more shapes than any test has shown, and one that is new must cost only its function.
            MakeHole(function, $"'{function.Name}' has C++ that could not be read", function.Span);
        }
    }

    /// <summary>The <c>std::type_info</c> of a type: one object for the program, told apart by its address.</summary>
    public Variable TypeInfoOf(CXType type, CType layout, SourceSpan span)
    {
        string identity = Classes.IdentityOf(type);
        _typeInfos.TryAdd(identity, new Variable("", layout, Storage.Static, span));
        return _typeInfos[identity];
    }

    /// <summary>Closes the open bodies, once nothing more will be lowered.</summary>
    public void Close()
    {
        DynamicTypes.BuildHelpers();
        ThrownTypes.BuildHelpers();
        new Unwinding(_open, linker).Connect();
        foreach ((Function function, BodyBuilder body) in _open)
        {
            function.Body = body.Finish();
        }
    }

    /// <summary>
    /// Puts the helpers and the standard library in place of their calls, and drops what is then unused.
    /// </summary>
    public void Inline(List<Function> functions, Function initializer)
    {
        if (_open.Count > 0)
        {
            var inliner = new Inliner(_inlined, _methods);
            List<Function> kept =
            [
                .. functions.Where(each =>
                    !_inlined.Contains(each) || linker.ThreadedCalls.AddressTaken.Contains(each)
                ),
                initializer,
            ];
            kept.ForEach(inliner.Expand);
            kept.FindAll(each => each is { Body: not null, IsSystem: false })
                .ForEach(each => KeptPointers.Watch(each.Body!, linker.Intrinsic));
            functions.RemoveAll(each =>
                _inlined.Contains(each)
                && !linker.ThreadedCalls.AddressTaken.Contains(each)
                && !inliner.StillCalled.Contains(each)
            );
        }
    }

    private void MakeHole(Function function, string reason, SourceSpan span) =>
        Open(function).Emit(new Untranslated(reason, span.Line > 0 ? span : function.Span));
}
