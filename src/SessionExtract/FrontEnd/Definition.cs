using ClangSharp.Interop;

namespace SessionExtract.FrontEnd;

/// <summary>Which of several definitions of one name the linker takes: the greatest.</summary>
internal enum Strength
{
    /// <summary>A variable without an initialiser.</summary>
    Tentative,

    /// <summary>An inline function, or anything with the attribute <c>weak</c>.</summary>
    Weak,
    Strong,
}

/// <summary>A definition of a function or a variable.</summary>
internal sealed class Definition(string name, CXCursor cursor, TranslationUnit unit, Strength strength)
{
    public string Name { get; } = name;

    public CXCursor Cursor { get; } = cursor;

    public TranslationUnit Unit { get; } = unit;

    public Strength Strength { get; } = strength;

    public bool IsFunction => Cursor.kind == CXCursorKind.CXCursor_FunctionDecl;

    public bool IsExternal => Cursor.Linkage == CXLinkageKind.CXLinkage_External;

    public bool IsMain => Name == "main" && IsFunction && IsExternal;

    /// <summary>Null for an <c>extern</c> declaration, which defines nothing.</summary>
    public static Definition? Of(CXCursor cursor, TranslationUnit unit)
    {
        bool isTentative = cursor.kind == CXCursorKind.CXCursor_VarDecl && cursor.InitExpr.IsNull;
        if (isTentative && cursor.StorageClass == CX_StorageClass.CX_SC_Extern)
        {
            return null;
        }

        bool isWeak = cursor.IsFunctionInlined || !cursor.Attribute(CX_AttrKind.CX_AttrKind_Weak).IsNull;
        return new Definition(
            cursor.Text(),
            cursor,
            unit,
            isTentative ? Strength.Tentative
                : isWeak ? Strength.Weak
                : Strength.Strong
        );
    }

    public override string ToString() => Unit.Spans.At(Cursor.Location).ToString();
}
