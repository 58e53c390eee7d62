using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>What the compiler supplies: <c>__builtin_</c> functions, variadic arguments and atomics.</summary>
internal sealed class BuiltinLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    public const string Prefix = "__builtin_";

    /// <summary>
    /// What the compiler supplies goes by the name of the library function that does the same, if there is one.
    /// </summary>
    public static string? IntrinsicName(string name)
    {
        if (name is Prefix + "operator_new" or Prefix + "operator_delete")
        {
            return name == Prefix + "operator_new" ? "malloc" : "free";
        }

        if (name.StartsWith(Prefix, StringComparison.Ordinal))
        {
            return BuiltinHeaders.Declare(name[Prefix.Length..]) ? name[Prefix.Length..] : name;
        }

        bool isAtomic =
            name.StartsWith("__sync_", StringComparison.Ordinal)
            || name.StartsWith("__atomic_", StringComparison.Ordinal);
        return isAtomic ? name : null;
    }

    /// <summary>Null for a builtin that is an ordinary call.</summary>
    public Expr? Builtin(string name, CXCursor call, SourceSpan span)
    {
        switch (name)
        {
            case "expect" or "expect_with_probability" or "assume_aligned" or "unpredictable":
                Expr value = Expressions.Value(call.GetArgument(0));
                Expressions.Discard(call.GetArgument(1));
                return value;
            case "va_start" or "c23_va_start":
                CallIntrinsic("va_start", null, span, call.GetArgument(0));
                return Fold.Void;
            case "va_copy":
                CallIntrinsic("va_copy", null, span, call.GetArgument(0), call.GetArgument(1));
                return Fold.Void;
            case "trap" or "unreachable":
                CallIntrinsic("abort", null, span);
                return Fold.Void;
            case "va_end" or "assume":
                return Fold.Void;
            case "prefetch":
                Expressions.Discard(call.GetArgument(0));
                return Fold.Void;
            case "moving_shows":
                return Fold.Integer(
                    Classes.MovingShows(TypeTable.Pointee(call.GetArgument(0).Type)) ? 1 : 0,
                    Scalar.Bool
                );
            case "uncaught_exceptions":
                return new Load(Linker.Cxx.ThrownTypes.Uncaught, Scalar.I32, span);
            case "is_constant_evaluated":
                return Fold.Integer(0, Scalar.Bool);
            case "addressof":
                return Places.AddressOf(call.GetArgument(0));
            case "launder":
                return Expressions.Value(call.GetArgument(0));
            case "constant_p":
                return ExpressionLowering.Constant(call) ?? Fold.Void;
            case "inf"
            or "inff"
            or "infl"
            or "huge_val"
            or "huge_valf"
            or "huge_vall"
            or "nan"
            or "nanf"
            or "nanl"
            or "classify_type":
                return ExpressionLowering.Constant(call);
            default:
                return null;
        }
    }

    public void CallIntrinsic(string name, Register? result, SourceSpan span, params CXCursor[] operands)
    {
        List<Argument> arguments = [];
        foreach (CXCursor operand in operands)
        {
            arguments.Add(new Argument(Expressions.Value(operand), null, IsReadOnly: false));
        }

        Body.Emit(new Call(result, new FunctionAddress(Linker.Intrinsic(name)), [.. arguments], null, span));
    }

    /// <summary>A struct was passed as the address of a copy, so that is what <c>va_arg</c> gives.</summary>
    public Read NextVariadicArgument(CXCursor expression)
    {
        Register result = Body.NewRegister(TypeTable.ScalarOf(expression.Type) ?? Scalar.Pointer);
        CallIntrinsic("va_arg", result, Spans.Of(expression), expression.GetChild(0));
        return new Read(result);
    }

    public Expr Atomic(CXCursor expression)
    {
        SourceSpan span = Spans.Of(expression);
        List<Argument> arguments = [];
        for (uint i = 0; i < expression.NumChildren; i++)
        {
            arguments.Add(Calls.Pass(expression.GetChild(i), expression.GetChild(i).Type, expression, span));
        }

        return Calls.Invoke(
            new FunctionAddress(Linker.Intrinsic($"{expression.AtomicOperatorKind}"["CX_AO".Length..])),
            arguments,
            expression.Type,
            isUsed: true,
            null,
            span
        );
    }
}
