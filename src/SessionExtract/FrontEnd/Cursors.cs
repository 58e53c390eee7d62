using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using ClangSharp.Interop;
using static ClangSharp.Interop.CX_StmtClass;

namespace SessionExtract.FrontEnd;

/// <summary>Walks Clang's raw cursors, which cost far less than ClangSharp's object model.</summary>
internal static unsafe class Cursors
{
    /// <summary>
    /// The direct children. For a block this is linear, where asking for each by its index is quadratic.
    /// </summary>
    public static List<CXCursor> Children(this CXCursor parent) => Visit(parent, &AddChild);

    /// <summary>The declarations of functions and variables at file scope.</summary>
    public static List<CXCursor> FileScopeDefinitions(this CXCursor file) => Visit(file, &AddDefinition);

    /// <summary>The declarations that <c>&amp;</c> is applied to anywhere below.</summary>
    public static List<CXCursor> AddressesTaken(this CXCursor parent) => Visit(parent, &AddAddressTaken);

    public static List<CXCursor> Fields(this CXType record)
    {
        List<CXCursor> found = [];
        _ = clang.Type_visitFields(record, &AddField, Unsafe.AsPointer(ref found));
        return found;
    }

    /// <summary>Identifies a declaration, while its file stays parsed.</summary>
    public static nint DeclarationKey(this CXCursor declaration) => (nint)declaration.data[0];

    public static nint ExpressionKey(this CXCursor expression) => (nint)expression.data[1];

    public static string Text(this CXCursor cursor) => cursor.Spelling.Take();

    public static string Take(this CXString text)
    {
        using (text)
        {
            return Marshal.PtrToStringUTF8((nint)clang.getCString(text)) ?? "";
        }
    }

    /// <summary>Looks through the nodes that only wrap or select another expression.</summary>
    public static CXCursor Unwrap(this CXCursor expression)
    {
        while (true)
        {
            switch (expression.StmtClass)
            {
                case CX_StmtClass_ParenExpr or CX_StmtClass_ConstantExpr or CX_StmtClass_PredefinedExpr:
                case CX_StmtClass_ExprWithCleanups or CX_StmtClass_CXXBindTemporaryExpr:
                case CX_StmtClass_SubstNonTypeTemplateParmExpr or CX_StmtClass_CXXRewrittenBinaryOperator:
                case CX_StmtClass_UnaryOperator
                    when expression.UnaryOperatorKind == CXUnaryOperatorKind.CXUnaryOperator_Extension:
                    expression = expression.GetChild(0);
                    break;
                case CX_StmtClass_CXXDefaultArgExpr:
                    expression = expression.Referenced.DefaultArg;
                    break;
                case CX_StmtClass_CXXDefaultInitExpr:
                    expression = expression.Referenced.InClassInitializer;
                    break;
                case CX_StmtClass_GenericSelectionExpr:
                    expression = expression.GetChild((uint)expression.ResultIndex + 1);
                    break;
                case CX_StmtClass_ChooseExpr:
                    expression = expression.GetChild(expression.GetChild(0).Integer() != 0 ? 1u : 2u);
                    break;
                default:
                    return expression;
            }
        }
    }

    public static CXCursor WithoutCasts(this CXCursor expression)
    {
        expression = expression.Unwrap();
        while (expression.IsCast())
        {
            expression = expression.GetChild(0).Unwrap();
        }

        return expression;
    }

    /// <summary>
    /// The value of an integer constant. Side effects are ignored, so ask only where there can be none.
    /// </summary>
    public static long? Integer(this CXCursor expression)
    {
        using CXEvalResult result = expression.Evaluate;
        return result.Kind == CXEvalResultKind.CXEval_Int ? result.AsLongLong : null;
    }

    public static double? Real(this CXCursor expression)
    {
        using CXEvalResult result = expression.Evaluate;
        return result.Kind == CXEvalResultKind.CXEval_Float ? result.AsDouble : null;
    }

    public static CXCursor Attribute(this CXCursor declaration, CX_AttrKind kind)
    {
        for (uint i = 0; declaration.HasAttrs && i < declaration.NumAttrs; i++)
        {
            if (declaration.GetAttr(i).AttrKind == kind)
            {
                return declaration.GetAttr(i);
            }
        }

        return CXCursor.Null;
    }

    /// <summary>
    /// The characters of a string literal. Clang's own accessor stops at a zero, so its spelling is decoded instead.
    /// </summary>
    public static List<int> StringUnits(this CXCursor literal)
    {
        string text = literal.Text();
        List<int> units = [];
        for (int i = text.IndexOf('"', StringComparison.Ordinal) + 1; i < text.Length; i++)
        {
            if (text[i] == '"')
            {
                continue;
            }

            if (text[i] != '\\')
            {
                units.Add(text[i]);
                continue;
            }

            char escape = text[++i];
            if (char.IsAsciiDigit(escape))
            {
                units.Add(Convert.ToInt32(text.Substring(i, 3), 8));
                i += 2;
            }
            else if (escape is 'x' or 'u' or 'U')
            {
                int digits =
                    escape == 'x' ? text.Skip(i + 1).TakeWhile(char.IsAsciiHexDigit).Count()
                    : escape == 'u' ? 4
                    : 8;
                units.Add(Convert.ToInt32(text.Substring(i + 1, digits), 16));
                i += digits;
            }
            else
            {
                units.Add(
                    "abfnrtv".IndexOf(escape, StringComparison.Ordinal) is >= 0 and int named
                        ? "\a\b\f\n\r\t\v"[named]
                        : escape
                );
            }
        }

        return units;
    }

    private static List<CXCursor> Visit(
        CXCursor parent,
        delegate* unmanaged[Cdecl]<CXCursor, CXCursor, void*, CXChildVisitResult> visitor
    )
    {
        List<CXCursor> found = [];
        _ = clang.visitChildren(parent, visitor, Unsafe.AsPointer(ref found));
        return found;
    }

    private static List<CXCursor> Found(void* data) => Unsafe.AsRef<List<CXCursor>>(data);

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static CXChildVisitResult AddChild(CXCursor cursor, CXCursor parent, void* data)
    {
        Found(data).Add(cursor);
        return CXChildVisitResult.CXChildVisit_Continue;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static CXChildVisitResult AddDefinition(CXCursor cursor, CXCursor parent, void* data)
    {
        if (
            cursor.kind == CXCursorKind.CXCursor_VarDecl
            || (cursor.kind == CXCursorKind.CXCursor_FunctionDecl && cursor.IsDefinition)
        )
        {
            Found(data).Add(cursor);
        }

        return CXChildVisitResult.CXChildVisit_Continue;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static CXChildVisitResult AddAddressTaken(CXCursor cursor, CXCursor parent, void* data)
    {
        if (
            cursor.kind == CXCursorKind.CXCursor_UnaryOperator
            && cursor.UnaryOperatorKind == CXUnaryOperatorKind.CXUnaryOperator_AddrOf
            && cursor.GetChild(0).Unwrap() is { kind: CXCursorKind.CXCursor_DeclRefExpr } operand
        )
        {
            Found(data).Add(operand.Referenced);
        }
        else if (cursor.StmtClass == CX_StmtClass_CapturedStmt)
        {
            // Clang's visitor does not enter the body of an OpenMP directive.
            _ = ((delegate* unmanaged[Cdecl]<CXCursor, CXCursor, void*, CXChildVisitResult>)&AddAddressTaken)(
                cursor.CapturedStmt,
                cursor,
                data
            );
            Found(data).AddRange(cursor.CapturedStmt.AddressesTaken());
        }

        return CXChildVisitResult.CXChildVisit_Recurse;
    }

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static CXVisitorResult AddField(CXCursor cursor, void* data)
    {
        Found(data).Add(cursor);
        return CXVisitorResult.CXVisit_Continue;
    }
}
