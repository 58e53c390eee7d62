using ClangSharp.Interop;
using SessionExtract.Ir;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>
/// A lambda is an object with a field for each capture. Its body names the outer variables, not the fields.
/// </summary>
internal sealed class LambdaLowering(Lowerer lowerer) : LoweringPart(lowerer)
{
    public void Capture(Expr address, CXCursor lambda, SourceSpan span)
    {
        foreach ((int index, CXCursor field) in lambda.Type.CanonicalType.Fields().Index())
        {
            CXCursor initializer = lambda.GetChild((uint)index);
            if (initializer.StmtClass == CX_StmtClass_Invalid)
            {
                throw new NotLoweredException("capturing an array of variable length", lambda);
            }

            Objects.Construct(Places.MemberOf(address, field), field.Type, initializer, span);
        }
    }

    /// <summary>Starts a method of a lambda's class.</summary>
    public void Enter(CXCursor method, SourceSpan span)
    {
        CXCursor closure = method.SemanticParent;
        if (method.CXXMethod_IsStatic)
        {
            ForwardToBody(closure, method, span);
            return;
        }

        Expr self = Lowerer.This!;
        Lowerer.This = null;
        List<CXCursor> fields = closure.Type.Fields();
        CXCursor lambda = fields.Count > 0 ? ExpressionOf(closure) : CXCursor.Null;
        foreach ((int index, CXCursor field) in fields.Index())
        {
            LValue place = Places.MemberOf(self, field);
            CXCursor variable = lambda.IsNull ? CXCursor.Null : Captured(lambda, index, field);
            if (!variable.IsNull)
            {
                Locals.Bind(variable, CxxExpressions.Through(place, field, span));
            }
            else
            {
                Lowerer.This = ClassTable.IsClass(field.Type)
                    ? place.Address
                    : new Load(place.Address!, Scalar.Pointer, span);
            }
        }
    }

    /// <summary>Null outside functions, where a lambda can capture nothing but <c>this</c>.</summary>
    private static CXCursor ExpressionOf(CXCursor closure)
    {
        CXCursor function = closure.SemanticParent;
        while (function.DeclKind == CX_DeclKind.CX_DeclKind_Captured)
        {
            function = function.SemanticParent;
        }

        if (!function.IsFunction())
        {
            return
                closure.Type.Fields().Count == 1
                && function.kind is CXCursorKind.CXCursor_ClassDecl or CXCursorKind.CXCursor_StructDecl
                ? CXCursor.Null
                : throw new NotLoweredException("a capture outside a function", closure);
        }

        return function
            .MemberInitializers()
            .Append(function.Body)
            .SelectMany(each => each.Descendants())
            .First(each =>
                each.StmtClass == CX_StmtClass_LambdaExpr
                && ClassTable.ClassOf(each.Type).DeclarationKey() == closure.DeclarationKey()
            );
    }

    /// <summary>The variable that a field stands for; null for <c>this</c>.</summary>
    private static CXCursor Captured(CXCursor lambda, int index, CXCursor field)
    {
        // A capture with an initialiser declares its own variable, where the field is.
        IEnumerable<CXCursor> declared = lambda
            .Children()
            .Where(each => each.kind == CXCursorKind.CXCursor_VariableRef)
            .Select(each => each.Referenced)
            .Where(variable => variable.Location == field.Location);
        IEnumerable<CXCursor> named = lambda
            .GetChild((uint)index)
            .Descendants()
            .Where(each => each.StmtClass == CX_StmtClass_DeclRefExpr && !each.Referenced.IsFunction())
            .Select(each => each.Referenced);
        return declared.Concat(named).FirstOrDefault(CXCursor.Null);
    }

    /// <summary>The function that a lambda without captures converts to. Clang leaves its body empty.</summary>
    private void ForwardToBody(CXCursor closure, CXCursor invoker, SourceSpan span)
    {
        if (closure.LambdaCallOperator.IsTemplated)
        {
            throw new NotLoweredException("a pointer to a generic lambda", closure);
        }

        List<Expr> arguments = [.. Body.Parameters.Select(each => new Read(each))];
        arguments.Insert(Lowerer.Result is null ? 0 : 1, Build.Null);
        Register? result = TypeTable.ScalarOf(invoker.ResultType) is { } type ? Body.NewRegister(type) : null;
        Body.EmitThrowing(
            Build.Call(Linker.FunctionOf(closure.LambdaCallOperator, Unit), span, [.. arguments]) with
            {
                Result = result,
            }
        );
        Body.Return(result is null ? null : new Read(result), span);
    }
}
