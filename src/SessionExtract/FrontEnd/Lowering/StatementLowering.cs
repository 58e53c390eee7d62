using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Turns statements into blocks.</summary>
internal sealed class StatementLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>How many threads run the statement that is being lowered.</summary>
    public ThreadCount Threads { get; private set; }

    public void Statement(CXCursor statement)
    {
        Lowerer.Descend(statement);
        switch (statement.StmtClass)
        {
            case CX_StmtClass_Invalid or CX_StmtClass_NullStmt:
                break;
            case CX_StmtClass_CompoundStmt:
                Lifetime? outer = Body.Alive;
                statement.Children().ForEach(Statement);
                Leave(outer, statement);
                break;
            case CX_StmtClass_DeclStmt:
                statement.Children().ForEach(Locals.Declaration);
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
                Jumps.Switch(statement);
                break;
            case CX_StmtClass_CaseStmt or CX_StmtClass_DefaultStmt or CX_StmtClass_LabelStmt:
                Jumps.Labelled(statement);
                break;
            case CX_StmtClass_GotoStmt:
                Jumps.Goto(statement);
                break;
            case CX_StmtClass_BreakStmt:
                Jumps.Break(statement);
                break;
            case CX_StmtClass_ContinueStmt:
                Jumps.Continue(statement);
                break;
            case CX_StmtClass_ReturnStmt:
                Return(statement);
                break;
            case CX_StmtClass_IndirectGotoStmt:
                Body.Emit(new Untranslated("a computed 'goto' is not supported", Spans.Of(statement)));
                Body.Exit(new Return(null, Spans.Of(statement)));
                break;
            case CX_StmtClass_GCCAsmStmt:
                Assembly(statement);
                break;
            case CX_StmtClass_CapturedStmt:
                Statement(statement.CapturedStmt);
                break;
            case >= CX_StmtClass_FirstOMPExecutableDirective and <= CX_StmtClass_LastOMPExecutableDirective:
                OpenMpDirective(statement);
                break;
            case var _
                when statement.WithoutCasts() is { StmtClass: CX_StmtClass_DeclRefExpr } name
                    && Places.IsGuessed(name.Referenced):
                // Only a macro makes a statement of a bare name, and it may do anything.
                Body.Emit(HeaderGaps.Unreadable(Unit, Spans.Of(name)));
                break;
            default:
                Expressions.Discard(statement);
                break;
        }

        Lowerer.Ascend();
    }

    public Expr StatementExpression(CXCursor expression)
    {
        CXCursor block = expression.GetChild(0);
        if (TypeTable.IsVoid(expression.Type))
        {
            Statement(block);
            return Fold.Void;
        }

        Lifetime? outer = Body.Alive;
        List<CXCursor> statements = block.Children().FindAll(statement => statement.StmtClass != CX_StmtClass_NullStmt);
        statements[..^1].ForEach(Statement);
        CXCursor last = statements[^1];
        for (; last.StmtClass == CX_StmtClass_LabelStmt; last = last.GetChild(0))
        {
            Jumps.Mark(Jumps.LabelOf(last), last);
        }

        // The value must outlive the block's locals.
        SourceSpan span = Spans.Of(last);
        Expr value = TypeTable.IsInMemory(expression.Type)
            ? Locals.Duplicate(last, span)
            : Body.Save(Expressions.Value(last), span);
        Leave(outer, block);
        return value;
    }

    public SourceSpan EndOf(CXCursor statement) => Spans.At(statement.SourceRangeRaw.End);

    private void Leave(Lifetime? outer, CXCursor statement)
    {
        if (Body.Alive != outer)
        {
            Body.LeaveTo(outer, EndOf(statement));
        }
    }

    private void OpenMpDirective(CXCursor directive)
    {
        // There are some eighty directives, most of them combinations, and their names tell which.
        string name = directive.KindSpelling.Take();
        ThreadCount outer = Threads;
        if (
            name
            is "OMPMasterDirective"
                or "OMPMaskedDirective"
                or "OMPSingleDirective"
                or "OMPParallelMasterDirective"
                or "OMPParallelMaskedDirective"
        )
        {
            Threads = ThreadCount.One;
        }
        else if (Array.Exists(["Parallel", "Teams", "TaskDirective", "TaskLoop"], name.Contains))
        {
            Threads = ThreadCount.Many;
        }

        Linker.ThreadedCalls.HasRegions |= name.Contains("Parallel", StringComparison.Ordinal);
        if (directive.NumChildren > 0)
        {
            Statement(directive.GetChild(0));
        }

        Threads = outer;
    }

    private void If(CXCursor statement)
    {
        CXCursor otherwise = statement.GetChild(2);
        BasicBlock then = new(),
            end = new(),
            second = otherwise.IsNull ? end : new();
        SourceSpan span = Test(statement.GetChild(0), then, second);
        Body.Start(then);
        Statement(statement.GetChild(1));
        if (!otherwise.IsNull)
        {
            Body.Current.Terminator = new Jump(end, span);
            Body.Start(second);
            Statement(otherwise);
        }

        Body.FallInto(end, span);
    }

    private SourceSpan Test(CXCursor condition, BasicBlock then, BasicBlock otherwise)
    {
        SourceSpan span = Spans.Of(condition);
        Body.Branch(Expressions.Truth(condition), then, otherwise, span);
        return span;
    }

    private void For(CXCursor statement)
    {
        Lifetime? outer = Body.Alive;
        Statement(statement.GetChild(0));
        Loop(statement, statement.GetChild(2), statement.GetChild(3), statement.GetChild(4));
        Leave(outer, statement);
    }

    private void Loop(CXCursor statement, CXCursor condition, CXCursor step, CXCursor inner)
    {
        SourceSpan span = Spans.At(statement.Location);
        BasicBlock head = new(),
            first = new();
        Label next = new(Body.Alive),
            end = new(Body.Alive);
        Body.FallInto(head, span);
        if (!condition.IsNull)
        {
            Test(condition, first, end.Block);
            Body.Start(first);
        }

        Jumps.Breakable(inner, end, next);
        Body.FallInto(next.Block, span);
        Statement(step);
        Body.Current.Terminator = new Jump(head, span);
        Body.Start(end.Block);
    }

    private void Do(CXCursor statement)
    {
        SourceSpan span = Spans.At(statement.Location);
        BasicBlock head = new();
        Label next = new(Body.Alive),
            end = new(Body.Alive);
        Body.FallInto(head, span);
        Jumps.Breakable(statement.GetChild(0), end, next);
        Body.FallInto(next.Block, span);
        Test(statement.GetChild(1), head, end.Block);
        Body.Start(end.Block);
    }

    private void Return(CXCursor statement)
    {
        CXCursor operand = statement.GetChild(0);
        CXType type = Lowerer.Definition!.Cursor.ResultType;
        SourceSpan span = Spans.Of(statement);
        Expr? value = Lowerer.DefaultResult;
        if (operand.IsNull || TypeTable.IsVoid(type))
        {
            Statement(operand);
        }
        else if (Lowerer.Result is not null)
        {
            Places.Assign(new LValue(new Read(Lowerer.Result)), type, Expressions.Value(operand), span);
        }
        else
        {
            value = Expressions.NamedValue(operand, statement);
        }

        Body.Exit(new Return(value, span));
    }

    /// <summary>Inline assembly gives its outputs values that are not followed.</summary>
    private void Assembly(CXCursor statement)
    {
        SourceSpan span = Spans.At(statement.Location);
        for (uint i = 0; i < statement.NumChildren; i++)
        {
            CXCursor operand = statement.GetChild(i).Unwrap();
            if (operand.StmtClass == CX_StmtClass_AddrLabelExpr)
            {
                Body.Emit(new Untranslated("'asm goto' is not supported", span));
            }
            else if (PlaceLowering.IsPlace(operand) && Types.Of(operand.Type) is ScalarType type)
            {
                Places.Write(Places.PlaceOf(operand), Opaques.Arbitrary(type.Scalar, span), span);
            }
            else
            {
                Expressions.Discard(operand);
            }
        }
    }
}
