using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Turns statements into blocks.</summary>
internal sealed class StatementLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    public void Statement(CXCursor statement)
    {
        Lowerer.Descend(statement);
        switch (statement.StmtClass)
        {
            case CX_StmtClass_Invalid or CX_StmtClass_NullStmt:
            case var _ when Linker.KeepsTeams && Lowerer.Teams.Lower(statement):
                break;
            case CX_StmtClass_CompoundStmt:
                Lifetime? outer = Body.Alive;
                statement.Children().ForEach(Statement);
                Leave(outer, statement);
                break;
            case CX_StmtClass_DeclStmt:
                if (Unit.IsCxx)
                {
                    statement.Declarations().ToList().ForEach(Variables.Declare);
                }
                else
                {
                    statement.Children().ForEach(Locals.Declaration);
                }

                break;
            case CX_StmtClass_AttributedStmt:
                Statement(statement.GetChild(0));
                break;
            case CX_StmtClass_IfStmt:
                If(statement);
                break;
            case CX_StmtClass_WhileStmt:
                While(statement);
                break;
            case CX_StmtClass_ForStmt:
                For(statement);
                break;
            case CX_StmtClass_CXXForRangeStmt:
                ForEach(statement);
                break;
            case CX_StmtClass_CXXTryStmt:
                Exceptions.Try(statement);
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
                Lowerer.OpenMp.Directive(statement);
                break;
            case var _
                when statement.WithoutCasts() is { StmtClass: CX_StmtClass_DeclRefExpr } name
                    && Places.IsGuessed(name.Referenced):
                // Only a macro makes a statement of a bare name, and it may do anything.
                Body.Emit(HeaderGaps.Unreadable(Unit, Spans.Of(name)));
                break;
            default:
                Lifetime? before = Body.Alive;
                Expressions.Discard(statement);
                Leave(before, statement);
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

    public void Leave(Lifetime? outer, CXCursor statement)
    {
        if (Body.Alive != outer)
        {
            Body.LeaveTo(outer, EndOf(statement));
        }
    }

    private void If(CXCursor statement)
    {
        Lifetime? outer = Body.Alive;
        uint at = Preamble(statement);
        CXCursor otherwise = statement.GetChild(at + 2);
        if (statement.IsConstexpr)
        {
            Scoped(statement.GetChild(at).Integer() != 0 ? statement.GetChild(at + 1) : otherwise);
            Leave(outer, statement);
            return;
        }

        BasicBlock then = new(),
            end = new(),
            second = otherwise.IsNull ? end : new();
        SourceSpan span = Test(statement.GetChild(at), then, second);
        Body.Start(then);
        Scoped(statement.GetChild(at + 1));
        if (!otherwise.IsNull)
        {
            Body.Current.Terminator = new Jump(end, span);
            Body.Start(second);
            Scoped(otherwise);
        }

        Body.FallInto(end, span);
        Leave(outer, statement);
    }

    /// <summary>
    /// Lowers what C++ lets an <c>if</c> or a <c>switch</c> declare, and gives the index of the condition.
    /// </summary>
    public uint Preamble(CXCursor statement)
    {
        uint count = (statement.HasInitStorage ? 1u : 0) + (statement.HasVarStorage ? 1u : 0);
        for (uint i = 0; i < count; i++)
        {
            Statement(statement.GetChild(i));
        }

        return count;
    }

    /// <summary>Lowers the body of another statement, which in C++ may be a declaration.</summary>
    public void Scoped(CXCursor statement)
    {
        Lifetime? outer = Body.Alive;
        Statement(statement);
        Leave(outer, statement);
    }

    private SourceSpan Test(CXCursor condition, BasicBlock then, BasicBlock otherwise, bool isRange = false)
    {
        SourceSpan span = Spans.Of(condition);
        Lifetime? outer = Body.Alive;
        Expr test = Expressions.Truth(condition);

        // The end of a range is never stepped over, and later stages count the passes of a loop that tests for less.
        if (isRange && test is Binary { Op: BinaryOp.NotEqual, Left.Type: Scalar.Pointer } ends)
        {
            test = ends with { Op = BinaryOp.Less };
        }

        Body.Branch(Body.LeaveWith(test, outer, span), then, otherwise, span);
        return span;
    }

    private void While(CXCursor statement)
    {
        uint at = statement.HasVarStorage ? 1u : 0;
        CXCursor declaration = statement.HasVarStorage ? statement.GetChild(0) : CXCursor.Null;
        Loop(statement, declaration, statement.GetChild(at), CXCursor.Null, statement.GetChild(at + 1));
    }

    private void For(CXCursor statement)
    {
        Lifetime? outer = Body.Alive;
        Statement(statement.GetChild(0));
        Loop(statement, statement.GetChild(1), statement.GetChild(2), statement.GetChild(3), statement.GetChild(4));
        Leave(outer, statement);
    }

    /// <summary>
    /// Clang spells out the first statement, the range, its two ends, the test, the step and the variable.
    /// </summary>
    private void ForEach(CXCursor statement)
    {
        Lifetime? outer = Body.Alive;
        for (uint i = 0; i < 4; i++)
        {
            Statement(statement.GetChild(i));
        }

        Loop(
            statement,
            CXCursor.Null,
            statement.GetChild(4),
            statement.GetChild(5),
            statement.GetChild(6),
            statement.GetChild(7)
        );
        Leave(outer, statement);
    }

    /// <param name="declaration">That of a variable in the condition, which lives for one pass.</param>
    private void Loop(
        CXCursor statement,
        CXCursor declaration,
        CXCursor condition,
        CXCursor step,
        params CXCursor[] inner
    )
    {
        SourceSpan span = Spans.At(statement.Location);
        BasicBlock head = new(),
            first = new();
        Label end = new(Body.Alive);
        Body.FallInto(head, span);
        Statement(declaration);
        if (!condition.IsNull)
        {
            BasicBlock exit = Body.Alive == end.Alive ? end.Block : new();
            Test(condition, first, exit, statement.StmtClass == CX_StmtClass_CXXForRangeStmt);
            if (exit != end.Block)
            {
                Body.Start(exit);
                Body.Goto(end, span);
            }

            Body.Start(first);
        }

        Label next = new(Body.Alive);
        Jumps.Breakable(end, next, inner);
        Body.FallInto(next.Block, span);
        Statement(step);
        Body.LeaveTo(end.Alive, span);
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
        Jumps.Breakable(end, next, statement.GetChild(0));
        Body.FallInto(next.Block, span);
        Test(statement.GetChild(1), head, end.Block);
        Body.Start(end.Block);
    }

    private void Return(CXCursor statement)
    {
        CXCursor operand = statement.GetChild(0);
        CXType type = Lowerer.Definition!.Cursor.ResultType;
        SourceSpan span = Spans.Of(statement);
        Lifetime? outer = Body.Alive;
        Expr? value = Lowerer.DefaultResult;
        if (operand.IsNull || TypeTable.IsVoid(type))
        {
            Statement(operand);
        }
        else if (Lowerer.Result is not { } result)
        {
            value = Body.LeaveWith(
                TypeTable.IsReference(type) ? Places.AddressOf(operand) : Expressions.NamedValue(operand, statement),
                outer,
                span
            );
        }
        else if (!Unit.IsCxx)
        {
            Places.Assign(new LValue(new Read(result)), type, Expressions.Value(operand), span);
        }
        else if (!Variables.IsResultInPlace)
        {
            Temporaries.Within(span, () => Objects.Construct(new LValue(new Read(result)), type, operand, span));
        }

        Body.Return(value, span);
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
