using ClangSharp.Interop;
using SessionExtract.FrontEnd.Lowering.Cxx;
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

    private CType? InnerTargetOf(CXType type) =>
        TargetOf(type) is ScalarType { Scalar: Scalar.Pointer } && !TypeTable.IsArray(TypeTable.Pointee(type))
            ? TargetOf(TypeTable.Pointee(type))
            : null;

    /// <summary>As declared: the type of the call itself does not show a reference.</summary>
    public static CXType ResultTypeOf(CXCursor call)
    {
        CXType signature = MethodCallLowering.PassesObject(call)
            ? MethodCallLowering.SignatureOf(call)
            : TypeTable.Pointee(call.GetChild(0).Type);
        return TypeTable.IsReference(signature.ResultType) ? signature.ResultType : call.Type;
    }

    public static bool ReturnsReference(CXCursor call) => TypeTable.IsReference(ResultTypeOf(call));

    /// <summary>The address of a function as a value, which a call through a pointer may then reach.</summary>
    public FunctionAddress AddressOf(Function function)
    {
        Linker.ThreadedCalls.AddressTaken.Add(function);
        return new FunctionAddress(function);
    }

    /// <summary>For a function that returns a reference, the result is an address.</summary>
    /// <param name="destination">Where an object that it returns is to be constructed.</param>
    public Expr Call(CXCursor call, bool isUsed, CType? resultTarget, Expr? destination = null)
    {
        if (Unit.IsCxx && MethodCallLowering.PassesObject(call))
        {
            return MethodCalls.Call(call, isUsed, destination);
        }

        CXCursor callee = call.GetChild(0);
        CXCursor named = callee.WithoutCasts();
        bool isDirect = named.kind == CXCursorKind.CXCursor_DeclRefExpr && named.Referenced.IsFunction();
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
        List<Argument> arguments = Arguments(call, TypeTable.Pointee(callee.Type), 0, named, span);
        return Invoke(
            target,
            arguments,
            Unit.IsCxx ? ResultTypeOf(call) : call.Type,
            isUsed,
            resultTarget,
            span,
            destination
        );
    }

    /// <param name="skipped">How many of the first arguments have no parameter, and are left out.</param>
    public List<Argument> Arguments(CXCursor call, CXType signature, int skipped, CXCursor callee, SourceSpan span)
    {
        int declared = signature.kind == CXTypeKind.CXType_FunctionProto ? signature.NumArgTypes : 0;
        List<Argument> arguments = [];
        for (uint i = 0, count = (uint)(call.NumArguments - skipped); i < count; i++)
        {
            CXCursor argument = call.GetArgument(i + (uint)skipped);
            arguments.Add(
                Pass(argument, i < declared ? signature.GetArgType(i) : argument.WithoutCasts().Type, callee, span)
            );
        }

        return arguments;
    }

    public Argument Pass(CXCursor argument, CXType parameter, CXCursor callee, SourceSpan span)
    {
        if (TypeTable.IsReference(parameter))
        {
            return new Argument(Places.AddressOf(argument), Types.Of(argument.Type), PointsAtConst(parameter));
        }

        if (TypeTable.IsInMemory(argument.Type))
        {
            AddressOf copy = Unit.IsCxx ? Temporaries.Create(argument) : Locals.Duplicate(argument, span);
            return new Argument(copy, copy.Variable.Type, IsReadOnly: false);
        }

        Expr value = Expressions.NamedValue(argument, callee);
        return value.Type == Scalar.Pointer
            ? new Argument(value, TargetOf(argument.WithoutCasts().Type), PointsAtConst(parameter))
            {
                InnerTarget = InnerTargetOf(argument.WithoutCasts().Type),
            }
            : new Argument(value, null, IsReadOnly: false);
    }

    public Expr Invoke(
        Expr callee,
        List<Argument> arguments,
        CXType resultType,
        bool isUsed,
        CType? resultTarget,
        SourceSpan span,
        Expr? destination = null
    )
    {
        Expr value = Fold.Void;
        Register? result = null;
        if (TypeTable.IsInMemory(resultType))
        {
            value = destination ?? Locals.Temporary(resultType, span);
            arguments.Insert(0, new Argument(value, Types.Of(resultType), IsReadOnly: false));
        }
        else if (isUsed && TypeTable.ScalarOf(resultType) is { } type)
        {
            value = new Read(result = Body.NewRegister(type));
        }

        var call = new Call(result, callee, [.. arguments], resultTarget, span);
        Linker.ThreadedCalls.Add(call, Lowerer.OpenMp.Threads);
        Body.EmitThrowing(call);
        return value;
    }
}
