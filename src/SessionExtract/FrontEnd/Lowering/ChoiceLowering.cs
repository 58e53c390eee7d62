using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary><c>?:</c>, <c>&amp;&amp;</c> and <c>||</c>, which become branches if an operand has side effects.</summary>
internal sealed class ChoiceLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>While an operand that may not run is lowered, a block that certainly runs before it.</summary>
    public BasicBlock? BeforeArms { get; private set; }

    public Expr Choice(CXCursor expression, bool isUsed) =>
        isUsed && !TypeTable.IsVoid(expression.Type)
            ? Choice(expression, TypeTable.ScalarOf(expression.Type) ?? Scalar.Pointer, arm =>
                Expressions.NamedValue(arm, expression)
            )
            : Choice(expression, null, arm => Expressions.Value(arm, isUsed: false));

    /// <param name="type">That of the result; null if there is none.</param>
    /// <param name="lowerArm">Gives an arm's result.</param>
    public Expr Choice(CXCursor expression, Scalar? type, Func<CXCursor, Expr> lowerArm)
    {
        CXCursor test = expression.GetChild(0);
        Expr condition = Expressions.Truth(test);

        // In 'a ?: b', the one value of 'a' is the condition and the first arm.
        bool isShared = expression.StmtClass == CX_StmtClass_BinaryConditionalOperator;
        if (isShared)
        {
            condition = Body.Save(condition, Spans.Of(test));
        }

        BasicBlock head = Body.Current;
        Arm then = LowerArm(head, () => isShared ? SharedResult() : Result(expression.GetChild(1)));
        Arm otherwise = LowerArm(head, () => Result(expression.GetChild((uint)expression.NumChildren - 1)));
        Body.Current = head;
        if (!then.IsPure || !otherwise.IsPure)
        {
            return Join(condition, then, otherwise, type is not null, test);
        }

        if (type is null)
        {
            return Fold.Void;
        }

        return condition is IntLiteral literal
            ? (literal.Value != 0 ? then : otherwise).Value
            : new Conditional(condition, then.Value, otherwise.Value);

        Expr SharedResult() =>
            TypeTable.ScalarOf(expression.Type) is { } scalar
                ? Fold.Convert(condition, scalar)
                : Opaques.Opaque(expression, [condition]);

        Expr Result(CXCursor arm)
        {
            if (arm.Unwrap().StmtClass != CX_StmtClass_CXXThrowExpr)
            {
                return lowerArm(arm);
            }

            Expressions.Discard(arm);
            return Fold.Number(0, type ?? Scalar.I32);
        }
    }

    public Expr Logical(BinaryOp op, CXCursor left, CXCursor right, bool isUsed)
    {
        Expr condition = Expressions.Truth(left);
        BasicBlock head = Body.Current;
        Arm rest = LowerArm(head, () => Expressions.Truth(right));
        Body.Current = head;
        if (rest.IsPure)
        {
            return Fold.Apply(op, condition, rest.Value, Scalar.I32);
        }

        rest = rest with { Value = Fold.IsTrue(rest.Value) };
        Arm decided = LowerArm(head, () => new IntLiteral(op == BinaryOp.LogicalOr ? 1 : 0, Scalar.I32));
        Body.Current = head;
        return op == BinaryOp.LogicalAnd
            ? Join(condition, rest, decided, isUsed, left)
            : Join(condition, decided, rest, isUsed, left);
    }

    /// <summary>
    /// Lowers an operand that may not run into blocks of its own. If they stay empty, nothing ever jumps to them.
    /// </summary>
    private Arm LowerArm(BasicBlock head, Func<Expr> lower)
    {
        BasicBlock first = Body.Start();
        BasicBlock? outer = BeforeArms;
        BeforeArms ??= head;
        Expr value = lower();
        BeforeArms = outer;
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
