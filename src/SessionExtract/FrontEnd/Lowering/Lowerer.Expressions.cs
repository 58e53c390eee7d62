using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_CastKind;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering;

// Side effects are emitted from left to right and reads are left in the expression, so they happen last. C allows that order.
internal sealed partial class Lowerer
{
    /// <summary>Expressions are cut at this depth, so that later stages can recurse over them.</summary>
    private const int MaxExpressionDepth = 128;

    private static readonly IntLiteral s_void = new(0, Scalar.I32);

    private int _expressionDepth;

    /// <summary>The value of a scalar, or the address of anything larger.</summary>
    private Expr Value(CXCursor expression, bool isUsed = true)
    {
        Descend(expression);
        _expressionDepth++;
        expression = expression.Unwrap();
        Expr value = IsPlace(expression) ? ValueOfPlace(expression) : Compute(expression, isUsed);
        _depth--;
        return _expressionDepth-- % MaxExpressionDepth == 0 && value is not Read
            ? body.Save(value, SourceSpan.None)
            : value;
    }

    private void Discard(CXCursor expression) => _ = Value(expression, isUsed: false);

    /// <summary>The value as a scalar, for a test or an index.</summary>
    private Expr Truth(CXCursor expression, string use = "a condition") =>
        IsInMemory(expression.Type)
            ? Approximate(use, Words(expression), Scalar.I32, _spans.Of(expression))
            : Value(expression);

    /// <summary>The value, with the macro that spelled it if it is a constant.</summary>
    private Expr NamedValue(CXCursor expression, CXCursor context)
    {
        Expr value = Value(expression);
        return value is IntLiteral literal && _spans.NameOf(expression.WithoutCasts(), context) is { } name
            ? literal with
            {
                Name = name,
            }
            : value;
    }

    private Expr ValueOfPlace(CXCursor expression) =>
        expression.StmtClass == CX_StmtClass_UnaryOperator && TypeTable.IsFunction(expression.Type.CanonicalType)
            ? Value(expression.GetChild(0))
            : Fetch(PlaceOf(expression), expression);

    private Expr Compute(CXCursor expression, bool isUsed) =>
        expression.StmtClass switch
        {
            CX_StmtClass_ImplicitCastExpr or CX_StmtClass_CStyleCastExpr => Conversion(expression),
            CX_StmtClass_BinaryOperator => BinaryOperator(expression, isUsed),
            CX_StmtClass_CompoundAssignOperator => CompoundAssignment(expression, isUsed),
            CX_StmtClass_UnaryOperator => UnaryOperator(expression, isUsed),
            CX_StmtClass_CallExpr => Call(expression, isUsed, resultTarget: null),
            CX_StmtClass_ConditionalOperator or CX_StmtClass_BinaryConditionalOperator => Choice(expression, isUsed),
            _ => Primary(expression),
        };

    private Expr Primary(CXCursor expression)
    {
        switch (expression.StmtClass)
        {
            case CX_StmtClass_DeclRefExpr
                when expression.Referenced is { kind: CXCursorKind.CXCursor_FunctionDecl } function:
                linker.ThreadedCalls.AddressTaken.Add(linker.FunctionOf(function, unit));
                return new FunctionAddress(linker.FunctionOf(function, unit));
            case CX_StmtClass_DeclRefExpr when Constant(expression) is IntLiteral enumerator:
                return enumerator with { Name = expression.Text() };
            case CX_StmtClass_StmtExpr:
                return StatementExpression(expression);
            case CX_StmtClass_VAArgExpr:
                return NextVariadicArgument(expression);
            case CX_StmtClass_AtomicExpr:
                return Atomic(expression);
            case CX_StmtClass_AddrLabelExpr or CX_StmtClass_ImaginaryLiteral:
                return Opaque(expression, []);
            case CX_StmtClass_UnaryExprOrTypeTraitExpr:
                return Constant(expression)
                    ?? Fold.Convert(
                        SizeOf(expression.IsArgumentType ? expression.ArgumentType : expression.GetChild(0).Type),
                        Scalar.U64
                    );
            default:
                if (Constant(expression) is { } constant)
                {
                    return constant;
                }

                if (
                    expression.StmtClass != CX_StmtClass_IntegerLiteral
                    && expression.StmtClass != CX_StmtClass_FloatingLiteral
                )
                {
                    body.Emit(new Untranslated("this kind of expression is not supported", _spans.Of(expression)));
                }

                return Opaque(expression, []);
        }
    }

    private static Expr? Constant(CXCursor expression) =>
        TypeTable.ScalarOf(expression.Type) switch
        {
            null => null,
            { IsFloat: true } type => expression.Real() is { } real ? new RealLiteral(real, type) : null,
            { } type => expression.Integer() is { } integer ? Fold.Integer(integer, type) : null,
        };

    private Expr Conversion(CXCursor cast)
    {
        CXCursor operand = cast.GetChild(0);
        switch (cast.CastKind)
        {
            case CX_CK_LValueToRValue
            or CX_CK_NoOp
            or CX_CK_FunctionToPointerDecay
            or CX_CK_AtomicToNonAtomic
            or CX_CK_NonAtomicToAtomic:
                return Value(operand);
            case CX_CK_ArrayToPointerDecay:
                return PlaceOf(operand).Address!;
            case CX_CK_ToVoid:
                Discard(operand);
                return s_void;
            case CX_CK_ToUnion:
                AddressOf union = Temporary(cast.Type, _spans.Of(cast));
                Assign(new Place(union), operand.Type, Value(operand), union.Variable.Span);
                return union;
            case CX_CK_BitCast
                when operand.Unwrap() is { StmtClass: CX_StmtClass_CallExpr } call && IsVoidPointer(call.Type):
                return Call(call, isUsed: true, TargetOf(cast.Type));
            default:
                return TypeTable.ScalarOf(cast.Type) is { } type && !IsInMemory(operand.Type)
                    ? Fold.Convert(Value(operand), type)
                    : Opaque(cast, Words(operand));
        }
    }

    private Expr Choice(CXCursor expression, bool isUsed)
    {
        isUsed &= !TypeTable.IsVoid(expression.Type);
        CXCursor test = expression.GetChild(0);
        Expr condition = Truth(test);

        // In 'a ?: b', the one value of 'a' is the condition and the first arm.
        bool isShared = expression.StmtClass == CX_StmtClass_BinaryConditionalOperator;
        condition = isShared ? body.Save(condition, _spans.Of(test)) : condition;
        BasicBlock head = body.Current;
        Arm then = LowerArm(() =>
            !isShared ? Result(expression.GetChild(1))
            : TypeTable.ScalarOf(expression.Type) is { } type ? Fold.Convert(condition, type)
            : Opaque(expression, [condition])
        );
        Arm otherwise = LowerArm(() => Result(expression.GetChild((uint)expression.NumChildren - 1)));
        body.Current = head;
        return !then.IsPure || !otherwise.IsPure ? Join(condition, then, otherwise, isUsed, test)
            : !isUsed ? s_void
            : condition is IntLiteral literal ? (literal.Value != 0 ? then : otherwise).Value
            : new Conditional(condition, then.Value, otherwise.Value);

        Expr Result(CXCursor arm) => isUsed ? NamedValue(arm, expression) : Value(arm, isUsed: false);
    }

    private Expr Logical(BinaryOp op, CXCursor left, CXCursor right, bool isUsed)
    {
        Expr condition = Truth(left);
        BasicBlock head = body.Current;
        Arm rest = LowerArm(() => Truth(right));
        body.Current = head;
        if (rest.IsPure)
        {
            return Fold.Apply(op, condition, rest.Value, Scalar.I32);
        }

        rest = rest with { Value = Fold.IsTrue(rest.Value) };
        Arm decided = LowerArm(() => new IntLiteral(op == BinaryOp.LogicalOr ? 1 : 0, Scalar.I32));
        body.Current = head;
        return op == BinaryOp.LogicalAnd
            ? Join(condition, rest, decided, isUsed, left)
            : Join(condition, decided, rest, isUsed, left);
    }

    /// <summary>Lowers an operand that may not run into blocks of its own. If they stay empty, nothing ever jumps to them.</summary>
    private Arm LowerArm(Func<Expr> lower)
    {
        BasicBlock first = body.Start();
        Expr value = lower();
        return new Arm(first, body.Current, value);
    }

    private Expr Join(Expr condition, Arm then, Arm otherwise, bool isUsed, CXCursor test)
    {
        SourceSpan span = _spans.Of(test);
        Register? result = isUsed ? body.NewRegister(then.Value.Type) : null;
        body.Branch(condition, then.First, otherwise.First, span);
        BasicBlock end = body.Start();
        Close(then);
        Close(otherwise);
        return result is null ? s_void : new Read(result);

        void Close(Arm arm)
        {
            if (result is not null)
            {
                arm.Last.Instructions.Add(new Assign(result, arm.Value, span));
            }

            arm.Last.Terminator = new Jump(end, span);
        }
    }

    private Expr StatementExpression(CXCursor expression)
    {
        CXCursor block = expression.GetChild(0);
        if (TypeTable.IsVoid(expression.Type))
        {
            Statement(block);
            return s_void;
        }

        Scope? outer = body.Scope;
        List<CXCursor> statements = block.Children().FindAll(statement => statement.StmtClass != CX_StmtClass_NullStmt);
        statements[..^1].ForEach(Statement);
        CXCursor last = statements[^1];
        for (; last.StmtClass == CX_StmtClass_LabelStmt; last = last.GetChild(0))
        {
            Mark(LabelOf(last), last);
        }

        // The value must outlive the block's locals.
        SourceSpan span = _spans.Of(last);
        Expr value = IsInMemory(expression.Type) ? Duplicate(last, span) : body.Save(Value(last), span);
        Leave(outer, block);
        return value;
    }

    private AddressOf Duplicate(CXCursor expression, SourceSpan span)
    {
        Expr value = Value(expression);
        AddressOf copy = Temporary(expression.Type, span);
        Assign(new Place(copy), expression.Type, value, span);
        return copy;
    }

    /// <summary>The result of an operation that is not followed, as some function of its operands.</summary>
    private Expr Opaque(CXCursor expression, List<Expr> operands)
    {
        SourceSpan span = _spans.Of(expression);
        string what =
            unit.MissingHeaders.Count > 0
                ? $"a value whose type may come from {HeaderGaps.Names(unit)}"
                : "arithmetic on a complex, vector or 128-bit type";
        if (!IsInMemory(expression.Type))
        {
            return Approximate(what, operands, TypeTable.ScalarOf(expression.Type) ?? Scalar.I32, span);
        }

        AddressOf result = Temporary(expression.Type, span);
        foreach (Load word in WordsAt(result, expression).Cast<Load>())
        {
            body.Emit(
                new Store(
                    word.Address,
                    Approximate(what, [((Element)word.Address).Index, .. operands], word.Type, span),
                    span
                )
            );
        }

        return result;
    }

    private static Unmodelled Approximate(string what, List<Expr> operands, Scalar type, SourceSpan span) =>
        new(what, [.. operands], type, span);

    /// <summary>The scalars that a value consists of.</summary>
    private List<Expr> Words(CXCursor expression) => WordsAt(Value(expression), expression);

    private List<Expr> WordsAt(Expr value, CXCursor expression)
    {
        if (!IsInMemory(expression.Type))
        {
            return [value];
        }

        CXType type = expression.Type.CanonicalType;
        Scalar word =
            type.kind == CXTypeKind.CXType_Complex ? TypeTable.ScalarOf(type.ElementType) ?? Scalar.U64
            : type.SizeOf % 8 == 0 ? Scalar.U64
            : Scalar.U8;
        SourceSpan span = _spans.Of(expression);
        List<Expr> words = [];
        for (int i = 0; i < type.SizeOf / word.Size; i++)
        {
            words.Add(
                new Load(
                    new Element(value, new IntLiteral(i, Scalar.I64), new IntLiteral(word.Size, Scalar.I64), 0),
                    word,
                    span
                )
            );
        }

        return words;
    }

    private sealed record Arm(BasicBlock First, BasicBlock Last, Expr Value)
    {
        public bool IsPure => First == Last && First.Instructions.Count == 0;
    }
}
