using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// Initialises the static variables of C++: constants first, then the rest in the order of their files.
/// </summary>
internal sealed class StaticObjects(CxxLinker cxx, Linker linker)
{
    private readonly Dictionary<Definition, Function> _initializers = [];
    private readonly List<Function> _constant = [];
    private readonly List<Function> _ordered = [];

    /// <summary>
    /// What to call before <c>main</c>. The variables of templates and of the standard library have no order of their
    /// own; one that was found later may be needed by one that was found earlier.
    /// </summary>
    public IEnumerable<Function> InOrder =>
        _constant.Concat(_initializers.Values.Reverse().Except(_ordered)).Concat(_ordered).Distinct();

    /// <summary>Whether making or destroying a variable runs code, or reads what may change.</summary>
    public bool IsDynamic(CXCursor variable) =>
        cxx.Classes.NeedsDestruction(variable.Type)
        || variable
            .InitExpr.Descendants()
            .Any(each =>
                each.IsCall()
                || each.IsConstruction()
                || each.StmtClass is CX_StmtClass_CXXNewExpr or CX_StmtClass_CXXThisExpr
                || (
                    each.StmtClass == CX_StmtClass_DeclRefExpr
                    && each.Referenced.IsVariable()
                    && CxxExpressionLowering.NamedConstant(each) is null
                )
            );

    /// <summary>Takes in the variables of a file that run code, whether or not anything names them.</summary>
    public void AddFile(TranslationUnit unit)
    {
        foreach (Definition definition in unit.Definitions.Where(each => !each.IsFunction && IsDynamic(each.Cursor)))
        {
            _ = linker.StaticOf(definition.Cursor, unit);
            if (_initializers.TryGetValue(definition, out Function? initializer))
            {
                _ordered.Add(initializer);
            }
        }
    }

    public void Add(Variable variable, Definition definition)
    {
        CXCursor cursor = definition.Cursor;
        bool isDynamic = IsDynamic(cursor);

        // A static local that runs code does so when control first reaches it.
        if (isDynamic ? cursor.IsLocalVarDecl : cursor.InitExpr.IsNull)
        {
            return;
        }

        Function function = linker.Add(
            new Function($"the initialiser of {variable.Name}", variable.Span)
            {
                IsSystem = definition.Unit.Spans.IsInSystemHeader(cursor),
            }
        );
        _initializers[definition] = function;
        if (!isDynamic)
        {
            _constant.Add(function);
        }

        linker.Schedule(() =>
            cxx.Lower(function, definition.Unit, lowerer => lowerer.Variables.ConstructStatic(variable, cursor))
        );
    }

    /// <summary>The function to give to <c>atexit</c>; null if the variable needs none.</summary>
    public Function? Finalizer(Variable variable, CXType type, TranslationUnit unit)
    {
        if (cxx.Destructors.Of(type, unit) is not { } destructor)
        {
            return null;
        }

        Function function = cxx.Helper(
            variable,
            added =>
            {
                added.Span = variable.Span;
                cxx.Open(added).Emit(Build.Call(destructor, variable.Span, new AddressOf(variable)));
            },
            $"the destruction of {variable.Name}"
        );
        linker.ThreadedCalls.AddressTaken.Add(function);
        return function;
    }
}
