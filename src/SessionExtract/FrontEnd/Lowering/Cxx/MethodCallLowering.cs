using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>Calls that pass an object: methods, operators that are members, and pointers to methods.</summary>
internal sealed class MethodCallLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    /// <summary>The method that a call names; null for a function, a static method or a pointer to a method.</summary>
    public static CXCursor MethodOf(CXCursor call) =>
        call.GetChild(0).WithoutCasts() is { StmtClass: CX_StmtClass_MemberExpr or CX_StmtClass_DeclRefExpr } name
        && name.Referenced.TakesThis()
            ? name.Referenced
            : CXCursor.Null;

    public static bool PassesObject(CXCursor call) =>
        call.StmtClass == CX_StmtClass_CXXMemberCallExpr
        || !MethodOf(call).IsNull
        || call.GetChild(0).Unwrap().StmtClass == CX_StmtClass_CXXPseudoDestructorExpr;

    public static CXType SignatureOf(CXCursor call) =>
        MethodOf(call) is { IsNull: false } method ? method.Type.CanonicalType
        : call.GetChild(0).Unwrap().GetChild(1) is { IsNull: false } pointer ? pointer.Type.CanonicalType.PointeeType
        : default;

    public Function Target(CXCursor method, bool isVirtual) =>
        isVirtual ? Linker.Cxx.DynamicTypes.Dispatcher(method, Unit) : Linker.FunctionOf(method, Unit);

    public Expr Call(CXCursor call, bool isUsed, Expr? destination)
    {
        CXCursor callee = call.GetChild(0).Unwrap();
        CXCursor method = MethodOf(call);
        bool isOperator = call.StmtClass == CX_StmtClass_CXXOperatorCallExpr;
        CXCursor owner = isOperator ? call.GetArgument(0) : callee.GetChild(0);
        SourceSpan span = Spans.At(callee.Location) is { Line: > 0 } name ? name : Spans.Of(call);
        if (callee.StmtClass == CX_StmtClass_CXXPseudoDestructorExpr)
        {
            Expressions.Discard(owner);
            return Fold.Void;
        }

        bool isVirtual = method.CXXMethod_IsVirtual && (isOperator || call.IsDynamicCall);
        if (method.kind == CXCursorKind.CXCursor_Destructor)
        {
            Objects.Destroy(Expressions.Value(owner), method.SemanticParent.Type, isVirtual, span);
            return Fold.Void;
        }

        // The right side of an assignment comes first.
        CXType signature = SignatureOf(call);
        bool isAssignment = isOperator && method.Text() == "operator=";
        Expr? self = isAssignment ? null : Expressions.Value(owner);
        List<Argument> arguments = Calls.Arguments(call, signature, isOperator ? 1 : 0, callee, span);
        self ??= Expressions.Value(owner);
        if (AssignsBytes(method))
        {
            self = Body.Save(self, span);
            Objects.CopyBytes(self, arguments[0].Value, method.SemanticParent.Type, span);
            return self;
        }

        Expr target = method.IsNull
            ? Expressions.Value(callee.GetChild(1))
            : new FunctionAddress(Target(method, isVirtual));
        arguments.Insert(
            0,
            new Argument(self, method.IsNull ? null : Types.Of(method.SemanticParent.Type), method.CXXMethod_IsConst)
        );
        return Calls.Invoke(target, arguments, CallLowering.ResultTypeOf(call), isUsed, null, span, destination);
    }

    private bool AssignsBytes(CXCursor method) =>
        (method.CXXMethod_IsCopyAssignmentOperator || method.CXXMethod_IsMoveAssignmentOperator)
        && !method.IsUserProvided
        && Classes.IsAssignedAsBytes(method.SemanticParent.Type);
}
