using ClangSharp.Interop;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd.Lowering;

/// <summary>Calls, with their arguments and results.</summary>
internal sealed class CallLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    public static bool IsVoidPointer(CXType type) =>
        TypeTable.ScalarOf(type) == Scalar.Pointer && TypeTable.IsVoid(TypeTable.Pointee(type));

    private static bool PointsAtConst(CXType type) =>
        (TypeTable.IsArray(type = type.CanonicalType) ? type : type.PointeeType).IsConstQualified;

    public CType? TargetOf(CXType type) =>
        TypeTable.ScalarOf(type) == Scalar.Pointer
        && TypeTable.Pointee(type) is { kind: not (CXTypeKind.CXType_Void or CXTypeKind.CXType_Invalid) } target
            ? Types.Of(target)
            : null;

    public Expr Call(CXCursor call, bool isUsed, CType? resultTarget)
    {
        CXCursor callee = call.GetChild(0);
        CXCursor named = callee.WithoutCasts();
        bool isDirect =
            named.kind == CXCursorKind.CXCursor_DeclRefExpr
            && named.Referenced.kind == CXCursorKind.CXCursor_FunctionDecl;
        string name = isDirect ? named.Text() : "";
        SourceSpan span = isDirect ? Spans.At(named.Location) : Spans.Of(callee);
        if (
            name.StartsWith(BuiltinLowering.Prefix, StringComparison.Ordinal)
            && Builtins.Builtin(name[BuiltinLowering.Prefix.Length..], call, span) is { } value
        )
        {
            return value;
        }

        if (name is "longjmp" or "_longjmp" or "siglongjmp" or "__builtin_longjmp" or "setcontext" or "swapcontext")
        {
            Body.Emit(new Untranslated($"a jump by '{name}' is not supported", span));
        }

        Expr target =
            BuiltinLowering.IntrinsicName(name) is { } intrinsic ? new FunctionAddress(Linker.Intrinsic(intrinsic))
            : isDirect ? new FunctionAddress(Linker.FunctionOf(named.Referenced, Unit))
            : Expressions.Value(callee);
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

    public Argument Pass(CXCursor argument, CXType parameter, CXCursor callee, SourceSpan span)
    {
        if (TypeTable.IsInMemory(argument.Type))
        {
            AddressOf copy = Locals.Duplicate(argument, span);
            return new Argument(copy, copy.Variable.Type, IsReadOnly: false);
        }

        Expr value = Expressions.NamedValue(argument, callee);
        return value.Type == Scalar.Pointer
            ? new Argument(value, TargetOf(argument.WithoutCasts().Type), PointsAtConst(parameter))
            : new Argument(value, null, IsReadOnly: false);
    }

    public Expr Invoke(
        Expr callee,
        List<Argument> arguments,
        CXType resultType,
        bool isUsed,
        CType? resultTarget,
        SourceSpan span
    )
    {
        Expr value = Fold.Void;
        Register? result = null;
        if (TypeTable.IsInMemory(resultType))
        {
            value = Locals.Temporary(resultType, span);
            arguments.Insert(0, new Argument(value, Types.Of(resultType), IsReadOnly: false));
        }
        else if (isUsed && TypeTable.ScalarOf(resultType) is { } type)
        {
            value = new Read(result = Body.NewRegister(type));
        }

        var call = new Call(result, callee, [.. arguments], resultTarget, span);
        Linker.ThreadedCalls.Add(call, Statements.Threads);
        Body.Emit(call);
        return value;
    }
}
