using ClangSharp.Interop;
using SessionExtract.Limits;
using static ClangSharp.Interop.CX_StmtClass;
using static ClangSharp.Interop.CXCursorKind;

namespace SessionExtract.FrontEnd;

/// <summary>Questions about cursors that only C++ raises.</summary>
internal static class CxxCursors
{
    public static bool IsVariable(this CXCursor declaration) =>
        declaration.DeclKind is >= CX_DeclKind.CX_DeclKind_FirstVar and <= CX_DeclKind.CX_DeclKind_LastVar;

    public static bool IsFunction(this CXCursor declaration) =>
        declaration.kind
            is CXCursor_FunctionDecl
                or CXCursor_CXXMethod
                or CXCursor_Constructor
                or CXCursor_Destructor
                or CXCursor_ConversionFunction;

    public static bool TakesThis(this CXCursor declaration) =>
        declaration.IsFunction() && declaration.kind != CXCursor_FunctionDecl && !declaration.CXXMethod_IsStatic;

    public static bool IsExternal(this CXCursor declaration) => declaration.Linkage == CXLinkageKind.CXLinkage_External;

    public static bool IsCast(this CXCursor expression) =>
        expression.StmtClass is >= CX_StmtClass_FirstCastExpr and <= CX_StmtClass_LastCastExpr;

    public static bool IsCall(this CXCursor expression) =>
        expression.StmtClass is >= CX_StmtClass_FirstCallExpr and <= CX_StmtClass_LastCallExpr;

    public static bool IsConstruction(this CXCursor expression) =>
        expression.StmtClass is CX_StmtClass_CXXConstructExpr or CX_StmtClass_CXXTemporaryObjectExpr;

    /// <summary>The name with its classes and namespaces, as reports show it.</summary>
    public static string FullName(this CXCursor declaration)
    {
        CXCursor owner = declaration.SemanticParent;
        if (declaration.kind == CXCursor_CXXMethod && !owner.LambdaCallOperator.IsNull)
        {
            owner.Location.GetExpansionLocation(out _, out uint line, out _, out _);
            return $"the lambda on line {line}";
        }

        string name = declaration.IsExternC ? declaration.Text() : declaration.QualifiedName.Take();
        return TypeNames.WithoutPaths(name.Replace("(anonymous namespace)::", "", StringComparison.Ordinal));
    }

    public static IEnumerable<CXCursor> Methods(this CXCursor record) =>
        Enumerable.Range(0, Math.Max(0, record.NumMethods)).Select(i => record.GetMethod((uint)i));

    /// <summary>What a declaration statement declares, with the variables that Clang adds.</summary>
    public static IEnumerable<CXCursor> Declarations(this CXCursor statement) =>
        Enumerable.Range(0, statement.NumDecls).Select(i => statement.GetDecl((uint)i));

    /// <summary>A constructor's initialisers, in the order in which they run.</summary>
    public static IEnumerable<CXCursor> MemberInitializers(this CXCursor constructor) =>
        Enumerable.Range(0, Math.Max(0, constructor.NumExprs)).Select(i => constructor.GetExpr((uint)i));

    /// <summary>A statement and all below it, written or not, but for the bodies of lambdas.</summary>
    public static IEnumerable<CXCursor> Descendants(this CXCursor root)
    {
        Stack<CXCursor> pending = new([root]);
        while (pending.TryPop(out CXCursor cursor))
        {
            if (cursor.IsNull || cursor.StmtClass == CX_StmtClass_Invalid)
            {
                continue;
            }

            yield return cursor;
            int count = cursor.NumChildren - (cursor.StmtClass == CX_StmtClass_LambdaExpr ? 1 : 0);
            if (count > FrontEndLimits.ChildrenFoundByIndex)
            {
                cursor.Children().ForEach(pending.Push);
                count = 0;
            }

            for (uint i = 0; i < count; i++)
            {
                pending.Push(cursor.GetChild(i));
            }

            pending.Push(
                cursor.StmtClass switch
                {
                    CX_StmtClass_CapturedStmt => cursor.CapturedStmt,
                    CX_StmtClass_InitListExpr or CX_StmtClass_OpaqueValueExpr => cursor.SubExpr,
                    CX_StmtClass_CXXDefaultInitExpr => cursor.Referenced.InClassInitializer,
                    _ => CXCursor.Null,
                }
            );
        }
    }

    /// <summary>The functions and variables that a file defines outside classes and the standard library.</summary>
    public static IEnumerable<CXCursor> NamespaceScopeDefinitions(this CXCursor scope) =>
        scope
            .Children()
            .Where(child => !child.Location.IsInSystemHeader)
            .SelectMany(child =>
                child.kind switch
                {
                    CXCursor_Namespace or CXCursor_LinkageSpec => child.NamespaceScopeDefinitions(),
                    CXCursor_FunctionTemplate => Instances(child).Where(IsInstantiatedOnRequest).Where(IsDefinition),
                    CXCursor_ClassDecl or CXCursor_StructDecl when IsInstantiatedOnRequest(child) => child
                        .Methods()
                        .Select(method => method.Definition)
                        .Where(IsDefinition),
                    _ => IsDefinition(child) ? [child] : [],
                }
            );

    private static IEnumerable<CXCursor> Instances(CXCursor template) =>
        Enumerable.Range(0, Math.Max(0, template.NumSpecializations)).Select(i => template.GetSpecialization((uint)i));

    private static bool IsInstantiatedOnRequest(CXCursor declaration) =>
        declaration.TemplateSpecializationKind == CX_TemplateSpecializationKind.CX_TSK_ExplicitInstantiationDefinition;

    private static bool IsDefinition(CXCursor declaration) =>
        (declaration.IsFunction() || declaration.IsVariable())
        && declaration is { IsDefinition: true, IsTemplated: false };
}
