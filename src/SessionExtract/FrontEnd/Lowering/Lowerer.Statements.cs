using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

internal sealed partial class Lowerer
{
    private readonly Dictionary<nint, Label> _labels = [];
    private Label? _break;
    private Label? _continue;
    private List<SwitchCase> _cases = [];
    private Threads _threads;

    private void Statement(CXCursor statement)
    {
        Descend(statement);
        switch (statement.StmtClass)
        {
            case CX_StmtClass_Invalid or CX_StmtClass_NullStmt:
                break;
            case CX_StmtClass_CompoundStmt:
                Scope? outer = body.Scope;
                statement.Children().ForEach(Statement);
                Leave(outer, statement);
                break;
            case CX_StmtClass_DeclStmt:
                statement.Children().ForEach(Declaration);
                break;
            case CX_StmtClass_AttributedStmt:
                Statement(statement.GetChild(0));
                break;
            case CX_StmtClass_IfStmt:
                If(statement);
                break;
            case CX_StmtClass_WhileStmt:
                Loop(statement, statement.GetChild(0), CXCursor.Null, statement.GetChild(1));
                break;
            case CX_StmtClass_ForStmt:
                For(statement);
                break;
            case CX_StmtClass_DoStmt:
                Do(statement);
                break;
            case CX_StmtClass_SwitchStmt:
                Switch(statement);
                break;
            case CX_StmtClass_CaseStmt or CX_StmtClass_DefaultStmt or CX_StmtClass_LabelStmt:
                Labelled(statement);
                break;
            case CX_StmtClass_GotoStmt:
                body.Goto(LabelOf(statement), _spans.Of(statement));
                break;
            case CX_StmtClass_BreakStmt:
                body.Goto(_break!, _spans.Of(statement));
                break;
            case CX_StmtClass_ContinueStmt:
                body.Goto(_continue!, _spans.Of(statement));
                break;
            case CX_StmtClass_ReturnStmt:
                Return(statement);
                break;
            case CX_StmtClass_IndirectGotoStmt:
                body.Emit(new Untranslated("a computed 'goto' is not supported", _spans.Of(statement)));
                body.Exit(new Return(null, _spans.Of(statement)));
                break;
            case CX_StmtClass_GCCAsmStmt:
                Assembly(statement);
                break;
            case CX_StmtClass_CapturedStmt:
                Statement(statement.CapturedStmt);
                break;
            case >= CX_StmtClass_FirstOMPExecutableDirective and <= CX_StmtClass_LastOMPExecutableDirective:
                Directive(statement);
                break;
            case var _
                when statement.WithoutCasts() is { StmtClass: CX_StmtClass_DeclRefExpr } name
                    && IsGuessed(name.Referenced):
                // Only a macro makes a statement of a bare name, and it may do anything.
                body.Emit(HeaderGaps.Unreadable(unit, _spans.Of(name)));
                break;
            default:
                Discard(statement);
                break;
        }

        _depth--;
    }

    private void Leave(Scope? outer, CXCursor statement)
    {
        if (body.Scope != outer)
        {
            body.LeaveTo(outer, EndOf(statement));
        }
    }

    private void Directive(CXCursor directive)
    {
        // There are some eighty directives, most of them combinations, and their names tell which.
        string name = directive.KindSpelling.Take();
        Threads outer = _threads;
        _threads =
            name
                is "OMPMasterDirective"
                    or "OMPMaskedDirective"
                    or "OMPSingleDirective"
                    or "OMPParallelMasterDirective"
                    or "OMPParallelMaskedDirective"
                ? Threads.One
            : Array.Exists(["Parallel", "Teams", "TaskDirective", "TaskLoop"], name.Contains) ? Threads.Many
            : outer;
        linker.ThreadedCalls.HasRegions |= name.Contains("Parallel", StringComparison.Ordinal);
        Statement(directive.NumChildren > 0 ? directive.GetChild(0) : CXCursor.Null);
        _threads = outer;
    }

    private void If(CXCursor statement)
    {
        CXCursor otherwise = statement.GetChild(2);
        BasicBlock then = new(),
            end = new(),
            second = otherwise.IsNull ? end : new();
        SourceSpan span = Test(statement.GetChild(0), then, second);
        body.Start(then);
        Statement(statement.GetChild(1));
        if (!otherwise.IsNull)
        {
            body.Current.Terminator = new Jump(end, span);
            body.Start(second);
            Statement(otherwise);
        }

        body.FallInto(end, span);
    }

    private SourceSpan Test(CXCursor condition, BasicBlock then, BasicBlock otherwise)
    {
        SourceSpan span = _spans.Of(condition);
        body.Branch(Truth(condition), then, otherwise, span);
        return span;
    }

    private void For(CXCursor statement)
    {
        Scope? outer = body.Scope;
        Statement(statement.GetChild(0));
        Loop(statement, statement.GetChild(2), statement.GetChild(3), statement.GetChild(4));
        Leave(outer, statement);
    }

    private void Loop(CXCursor statement, CXCursor condition, CXCursor step, CXCursor inner)
    {
        SourceSpan span = _spans.At(statement.Location);
        BasicBlock head = new(),
            first = new();
        Label next = new(body.Scope),
            end = new(body.Scope);
        body.FallInto(head, span);
        if (!condition.IsNull)
        {
            Test(condition, first, end.Block);
            body.Start(first);
        }

        Breakable(inner, end, next);
        body.FallInto(next.Block, span);
        Statement(step);
        body.Current.Terminator = new Jump(head, span);
        body.Start(end.Block);
    }

    private void Do(CXCursor statement)
    {
        SourceSpan span = _spans.At(statement.Location);
        BasicBlock head = new();
        Label next = new(body.Scope),
            end = new(body.Scope);
        body.FallInto(head, span);
        Breakable(statement.GetChild(0), end, next);
        body.FallInto(next.Block, span);
        Test(statement.GetChild(1), head, end.Block);
        body.Start(end.Block);
    }

    private void Breakable(CXCursor inner, Label end, Label? next)
    {
        (Label? outerBreak, Label? outerContinue) = (_break, _continue);
        (_break, _continue) = (end, next);
        Statement(inner);
        (_break, _continue) = (outerBreak, outerContinue);
    }

    private void Switch(CXCursor statement)
    {
        CXCursor selector = statement.GetChild(0);
        SourceSpan span = _spans.Of(selector);
        Expr value = Value(selector);
        value = IsInMemory(selector.Type)
            ? Approximate("a 128-bit integer", WordsAt(value, selector), Scalar.I64, span)
            : value;
        value = value is Read ? value : body.Save(value, span);

        // The tests come first, but the cases are known only after the body.
        (BasicBlock head, List<SwitchCase> outer, Label end) = (body.Current, _cases, new Label(body.Scope));
        _cases = [];
        body.Start();
        Breakable(statement.GetChild(1), end, _continue);
        body.FallInto(end.Block, span);
        body.Resume(head, () => Dispatch(value, end, span));
        _cases = outer;
    }

    private void Dispatch(Expr value, Label end, SourceSpan span)
    {
        foreach ((Expr? low, Expr? high, Label label, SourceSpan where) in _cases)
        {
            if (low is null)
            {
                end = label;
                continue;
            }

            Expr matches = high is null
                ? Compare(BinaryOp.Equal, low)
                : Fold.Apply(
                    BinaryOp.LogicalAnd,
                    Compare(BinaryOp.GreaterOrEqual, low),
                    Compare(BinaryOp.LessOrEqual, high),
                    Scalar.I32
                );
            BasicBlock next = new(),
                match = label.Scope == body.Scope ? label.Block : new();
            body.Branch(matches, match, next, where);
            if (match != label.Block)
            {
                body.Start(match);
                body.Goto(label, where);
            }

            body.Start(next);
        }

        body.Goto(end, span);

        Expr Compare(BinaryOp op, Expr bound) => Fold.Apply(op, value, Fold.Convert(bound, value.Type), Scalar.I32);
    }

    private void Labelled(CXCursor statement)
    {
        uint last = (uint)statement.NumChildren - 1;
        SourceSpan span = _spans.At(statement.Location);
        Label label = statement.StmtClass == CX_StmtClass_LabelStmt ? LabelOf(statement) : new Label(null);
        if (statement.StmtClass != CX_StmtClass_LabelStmt)
        {
            _cases.Add(new SwitchCase(last > 0 ? Bound(0) : null, last > 1 ? Bound(1) : null, label, span));
        }

        Mark(label, statement);
        Statement(statement.GetChild(last));

        Expr Bound(uint index) => new IntLiteral(statement.GetChild(index).Integer() ?? 0, Scalar.I64);
    }

    private void Mark(Label label, CXCursor statement)
    {
        label.Scope = body.Scope;
        body.FallInto(label.Block, _spans.At(statement.Location));
    }

    private Label LabelOf(CXCursor statement)
    {
        // A cursor for a label's declaration does not always exist, but the label's own statement does.
        nint key = (
            statement.StmtClass == CX_StmtClass_GotoStmt ? clang.getCursorReferenced(statement) : statement
        ).ExpressionKey();
        _labels.TryAdd(key, new Label(null));
        return _labels[key];
    }

    private void Return(CXCursor statement)
    {
        CXCursor operand = statement.GetChild(0);
        CXType type = _function!.Cursor.ResultType;
        SourceSpan span = _spans.Of(statement);
        Expr? value = DefaultResult();
        if (operand.IsNull || TypeTable.IsVoid(type))
        {
            Statement(operand);
        }
        else if (_result is not null)
        {
            Assign(new Place(new Read(_result)), type, Value(operand), span);
        }
        else
        {
            value = NamedValue(operand, statement);
        }

        body.Exit(new Return(value, span));
    }

    /// <summary>Inline assembly gives its outputs values that are not followed.</summary>
    private void Assembly(CXCursor statement)
    {
        SourceSpan span = _spans.At(statement.Location);
        for (uint i = 0; i < statement.NumChildren; i++)
        {
            CXCursor operand = statement.GetChild(i).Unwrap();
            if (operand.StmtClass == CX_StmtClass_AddrLabelExpr)
            {
                body.Emit(new Untranslated("'asm goto' is not supported", span));
            }
            else if (IsPlace(operand) && _types.Of(operand.Type) is ScalarType type)
            {
                Write(PlaceOf(operand), Arbitrary(type.Scalar, span), span);
            }
            else
            {
                Discard(operand);
            }
        }
    }

    /// <summary>A <c>case</c>, which may be a range, or the <c>default</c>, which has no <paramref name="Low"/>.</summary>
    private sealed record SwitchCase(Expr? Low, Expr? High, Label Label, SourceSpan Span);
}
