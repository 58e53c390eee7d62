using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Labels and what jumps to them: <c>goto</c>, <c>break</c>, <c>continue</c> and <c>switch</c>.</summary>
internal sealed class JumpLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    private readonly Dictionary<nint, Label> _labels = [];
    private Label? _break;
    private Label? _continue;
    private List<SwitchCase> _cases = [];

    public void Goto(CXCursor statement) => Body.Goto(LabelOf(statement), Spans.Of(statement));

    public void Break(CXCursor statement) => Body.Goto(_break!, Spans.Of(statement));

    public void Continue(CXCursor statement) => Body.Goto(_continue!, Spans.Of(statement));

    public void Breakable(Label end, Label? next, params CXCursor[] inner)
    {
        (Label? outerBreak, Label? outerContinue) = (_break, _continue);
        (_break, _continue) = (end, next);
        Lifetime? outer = Body.Alive;
        Array.ForEach(inner, Statements.Statement);
        Statements.Leave(outer, inner[^1]);
        (_break, _continue) = (outerBreak, outerContinue);
    }

    public void Switch(CXCursor statement)
    {
        Lifetime? outside = Body.Alive;
        uint at = Statements.Preamble(statement);
        CXCursor selector = statement.GetChild(at);
        Lifetime? declared = Body.Alive;
        SourceSpan span = Spans.Of(selector);
        Expr value = Body.LeaveWith(Expressions.Value(selector), declared, span);
        if (TypeTable.IsInMemory(selector.Type))
        {
            value = OpaqueLowering.Approximate("a 128-bit integer", Opaques.WordsAt(value, selector), Scalar.I64, span);
        }

        if (value is not Read)
        {
            value = Body.Save(value, span);
        }

        // The tests come first, but the cases are known only after the Body.
        (BasicBlock head, List<SwitchCase> outer, Label end) = (Body.Current, _cases, new Label(Body.Alive));
        _cases = [];
        Body.Start();
        Breakable(end, _continue, statement.GetChild(at + 1));
        Body.FallInto(end.Block, span);
        Body.Resume(head, () => Dispatch(value, end, span));
        _cases = outer;
        Statements.Leave(outside, statement);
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
                match = label.Alive == Body.Alive ? label.Block : new();
            Body.Branch(matches, match, next, where);
            if (match != label.Block)
            {
                Body.Start(match);
                Body.Goto(label, where);
            }

            Body.Start(next);
        }

        Body.Goto(end, span);

        Expr Compare(BinaryOp op, Expr bound) => Fold.Apply(op, value, Fold.Convert(bound, value.Type), Scalar.I32);
    }

    public void Labelled(CXCursor statement)
    {
        uint last = (uint)statement.NumChildren - 1;
        SourceSpan span = Spans.At(statement.Location);
        Label label = statement.StmtClass == CX_StmtClass_LabelStmt ? LabelOf(statement) : new Label(null);
        if (statement.StmtClass != CX_StmtClass_LabelStmt)
        {
            _cases.Add(new SwitchCase(last > 0 ? Bound(0) : null, last > 1 ? Bound(1) : null, label, span));
        }

        Mark(label, statement);
        Statements.Statement(statement.GetChild(last));

        Expr Bound(uint index) => new IntLiteral(statement.GetChild(index).Integer() ?? 0, Scalar.I64);
    }

    public void Mark(Label label, CXCursor statement)
    {
        label.Alive = Body.Alive;
        Body.FallInto(label.Block, Spans.At(statement.Location));
    }

    public Label LabelOf(CXCursor statement)
    {
        // A cursor for a label's declaration does not always exist, but the label's own statement does.
        nint key = (
            statement.StmtClass == CX_StmtClass_GotoStmt ? clang.getCursorReferenced(statement) : statement
        ).ExpressionKey();
        _labels.TryAdd(key, new Label(null));
        return _labels[key];
    }

    /// <summary>
    /// A <c>case</c>, which may be a range, or the <c>default</c>, which has no <paramref name="Low"/>.
    /// </summary>
    private sealed record SwitchCase(Expr? Low, Expr? High, Label Label, SourceSpan Span);
}
