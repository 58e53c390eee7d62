using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

internal sealed partial class Lowerer
{
    private const string BuiltinPrefix = "__builtin_";

    private static bool IsVoidPointer(CXType type) =>
        TypeTable.ScalarOf(type) == Scalar.Pointer && TypeTable.IsVoid(TypeTable.Pointee(type));

    private static bool PointsAtConst(CXType type) =>
        (TypeTable.IsArray(type = type.CanonicalType) ? type : type.PointeeType).IsConstQualified;

    private CType? TargetOf(CXType type) =>
        TypeTable.ScalarOf(type) == Scalar.Pointer
        && TypeTable.Pointee(type) is { kind: not (CXTypeKind.CXType_Void or CXTypeKind.CXType_Invalid) } target
            ? _types.Of(target)
            : null;

    private Expr Call(CXCursor call, bool isUsed, CType? resultTarget)
    {
        CXCursor callee = call.GetChild(0);
        CXCursor named = callee.WithoutCasts();
        bool isDirect =
            named.kind == CXCursorKind.CXCursor_DeclRefExpr
            && named.Referenced.kind == CXCursorKind.CXCursor_FunctionDecl;
        string name = isDirect ? named.Text() : "";
        SourceSpan span = isDirect ? _spans.At(named.Location) : _spans.Of(callee);
        if (
            name.StartsWith(BuiltinPrefix, StringComparison.Ordinal)
            && Builtin(name[BuiltinPrefix.Length..], call, span) is { } value
        )
        {
            return value;
        }

        if (name is "longjmp" or "_longjmp" or "siglongjmp" or "__builtin_longjmp" or "setcontext" or "swapcontext")
        {
            body.Emit(new Untranslated($"a jump by '{name}' is not supported", span));
        }

        Expr target =
            IntrinsicName(name) is { } intrinsic ? new FunctionAddress(linker.Intrinsic(intrinsic))
            : isDirect ? new FunctionAddress(linker.FunctionOf(named.Referenced, unit))
            : Value(callee);
        CXType signature = TypeTable.Pointee(callee.Type);
        int declared = signature.kind == CXTypeKind.CXType_FunctionProto ? signature.NumArgTypes : 0;
        List<Argument> arguments = [];
        for (uint i = 0, count = (uint)call.NumArguments; i < count; i++)
        {
            CXCursor argument = call.GetArgument(i);
            arguments.Add(
                Pass(argument, i < declared ? signature.GetArgType(i) : argument.WithoutCasts().Type, named, span)
            );
        }

        return Invoke(target, arguments, call.Type, isUsed, resultTarget, span);
    }

    /// <summary>What the compiler supplies goes by the name of the library function that does the same, if there is one.</summary>
    private static string? IntrinsicName(string name) =>
        name.StartsWith(BuiltinPrefix, StringComparison.Ordinal)
            ? BuiltinHeaders.Declare(name[BuiltinPrefix.Length..])
                ? name[BuiltinPrefix.Length..]
                : name
            : name.StartsWith("__sync_", StringComparison.Ordinal)
            || name.StartsWith("__atomic_", StringComparison.Ordinal)
                ? name
                : null;

    private Argument Pass(CXCursor argument, CXType parameter, CXCursor callee, SourceSpan span)
    {
        if (IsInMemory(argument.Type))
        {
            AddressOf copy = Duplicate(argument, span);
            return new Argument(copy, copy.Variable.Type, IsReadOnly: false);
        }

        Expr value = NamedValue(argument, callee);
        return value.Type == Scalar.Pointer
            ? new Argument(value, TargetOf(argument.WithoutCasts().Type), PointsAtConst(parameter))
            : new Argument(value, null, IsReadOnly: false);
    }

    private Expr Invoke(
        Expr callee,
        List<Argument> arguments,
        CXType resultType,
        bool isUsed,
        CType? resultTarget,
        SourceSpan span
    )
    {
        Expr value = s_void;
        Register? result = null;
        if (IsInMemory(resultType))
        {
            value = Temporary(resultType, span);
            arguments.Insert(0, new Argument(value, _types.Of(resultType), IsReadOnly: false));
        }
        else if (isUsed && TypeTable.ScalarOf(resultType) is { } type)
        {
            value = new Read(result = body.NewRegister(type));
        }

        var call = new Call(result, callee, [.. arguments], resultTarget, span);
        linker.ThreadedCalls.Add(call, _threads);
        body.Emit(call);
        return value;
    }

    /// <summary>Null for a builtin that is an ordinary call.</summary>
    private Expr? Builtin(string name, CXCursor call, SourceSpan span)
    {
        switch (name)
        {
            case "expect" or "expect_with_probability" or "assume_aligned" or "unpredictable":
                Expr value = Value(call.GetArgument(0));
                Discard(call.GetArgument(1));
                return value;
            case "va_start" or "c23_va_start":
                CallIntrinsic("va_start", null, span, call.GetArgument(0));
                return s_void;
            case "va_copy":
                CallIntrinsic("va_copy", null, span, call.GetArgument(0), call.GetArgument(1));
                return s_void;
            case "trap" or "unreachable":
                CallIntrinsic("abort", null, span);
                return s_void;
            case "va_end" or "assume":
                return s_void;
            case "prefetch":
                Discard(call.GetArgument(0));
                return s_void;
            case "constant_p":
                return Constant(call) ?? s_void;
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
                return Constant(call);
            default:
                return null;
        }
    }

    private void CallIntrinsic(string name, Register? result, SourceSpan span, params CXCursor[] operands)
    {
        List<Argument> arguments = [];
        foreach (CXCursor operand in operands)
        {
            arguments.Add(new Argument(Value(operand), null, IsReadOnly: false));
        }

        body.Emit(new Call(result, new FunctionAddress(linker.Intrinsic(name)), [.. arguments], null, span));
    }

    /// <summary>A value that may differ each time and on each rank, which only a call can give.</summary>
    private Read Arbitrary(Scalar type, SourceSpan span)
    {
        Register result = body.NewRegister(type);
        CallIntrinsic("asm", result, span);
        return new Read(result);
    }

    /// <summary>A struct was passed as the address of a copy, so that is what <c>va_arg</c> gives.</summary>
    private Read NextVariadicArgument(CXCursor expression)
    {
        Register result = body.NewRegister(TypeTable.ScalarOf(expression.Type) ?? Scalar.Pointer);
        CallIntrinsic("va_arg", result, _spans.Of(expression), expression.GetChild(0));
        return new Read(result);
    }

    private Expr Atomic(CXCursor expression)
    {
        SourceSpan span = _spans.Of(expression);
        List<Argument> arguments = [];
        for (uint i = 0; i < expression.NumChildren; i++)
        {
            arguments.Add(Pass(expression.GetChild(i), expression.GetChild(i).Type, expression, span));
        }

        return Invoke(
            new FunctionAddress(linker.Intrinsic("__atomic")),
            arguments,
            expression.Type,
            isUsed: true,
            null,
            span
        );
    }
}
