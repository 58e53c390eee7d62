using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary><c>?:</c>, <c>&amp;&amp;</c> and <c>||</c>, which become branches if an operand has side effects.</summary>
internal sealed class ChoiceLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    public Expr Choice(CXCursor expression, bool isUsed)
    {
        isUsed &= !TypeTable.IsVoid(expression.Type);
        CXCursor test = expression.GetChild(0);
        Expr condition = Expressions.Truth(test);

        // In 'a ?: b', the one value of 'a' is the condition and the first arm.
        bool isShared = expression.StmtClass == CX_StmtClass_BinaryConditionalOperator;
        if (isShared)
        {
            condition = Body.Save(condition, Spans.Of(test));
        }

        BasicBlock head = Body.Current;
        Arm then = LowerArm(() => isShared ? SharedResult() : Result(expression.GetChild(1)));
        Arm otherwise = LowerArm(() => Result(expression.GetChild((uint)expression.NumChildren - 1)));
        Body.Current = head;
        if (!then.IsPure || !otherwise.IsPure)
        {
            return Join(condition, then, otherwise, isUsed, test);
        }

        if (!isUsed)
        {
            return Fold.Void;
        }

        return condition is IntLiteral literal
            ? (literal.Value != 0 ? then : otherwise).Value
            : new Conditional(condition, then.Value, otherwise.Value);

        Expr SharedResult() =>
            TypeTable.ScalarOf(expression.Type) is { } type
                ? Fold.Convert(condition, type)
                : Opaques.Opaque(expression, [condition]);

        Expr Result(CXCursor arm) =>
            isUsed ? Expressions.NamedValue(arm, expression) : Expressions.Value(arm, isUsed: false);
    }

    public Expr Logical(BinaryOp op, CXCursor left, CXCursor right, bool isUsed)
    {
        Expr condition = Expressions.Truth(left);
        BasicBlock head = Body.Current;
        Arm rest = LowerArm(() => Expressions.Truth(right));
        Body.Current = head;
        if (rest.IsPure)
        {
            return Fold.Apply(op, condition, rest.Value, Scalar.I32);
        }

        rest = rest with { Value = Fold.IsTrue(rest.Value) };
        Arm decided = LowerArm(() => new IntLiteral(op == BinaryOp.LogicalOr ? 1 : 0, Scalar.I32));
        Body.Current = head;
        return op == BinaryOp.LogicalAnd
            ? Join(condition, rest, decided, isUsed, left)
            : Join(condition, decided, rest, isUsed, left);
    }

    /// <summary>
    /// Lowers an operand that may not run into blocks of its own. If they stay empty, nothing ever jumps to them.
    /// </summary>
    private Arm LowerArm(Func<Expr> lower)
    {
        BasicBlock first = Body.Start();
        Expr value = lower();
        return new Arm(first, Body.Current, value);
    }

    private Expr Join(Expr condition, Arm then, Arm otherwise, bool isUsed, CXCursor test)
    {
        SourceSpan span = Spans.Of(test);
        Register? result = isUsed ? Body.NewRegister(then.Value.Type) : null;
        Body.Branch(condition, then.First, otherwise.First, span);
        BasicBlock end = Body.Start();
        Close(then);
        Close(otherwise);
        return result is null ? Fold.Void : new Read(result);

        void Close(Arm arm)
        {
            if (result is not null)
            {
                arm.Last.Instructions.Add(new Assign(result, arm.Value, span));
            }

            arm.Last.Terminator = new Jump(end, span);
        }
    }

    private sealed record Arm(BasicBlock First, BasicBlock Last, Expr Value)
    {
        public bool IsPure => First == Last && First.Instructions.Count == 0;
    }
}
