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
    /// <summary>What it is linked by: in C++, the mangled name.</summary>
    public string Name { get; } = name;

    public string ShownName => Unit.ShownNameOf(Cursor);

    public CXCursor Cursor { get; } = cursor;

    public TranslationUnit Unit { get; } = unit;

    public Strength Strength { get; } = strength;

    public bool IsFunction => Cursor.IsFunction();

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

        // A variable that a header of C++ defines is inline, or else could not be linked.
        bool isWeak =
            cursor.IsFunctionInlined
            || (unit.IsCxx && cursor.IsVariable() && !cursor.Location.IsFromMainFile)
            || !cursor.Attribute(CX_AttrKind.CX_AttrKind_Weak).IsNull;
        return new Definition(
            unit.LinkNameOf(cursor),
            cursor,
            unit,
            isTentative ? Strength.Tentative
                : isWeak ? Strength.Weak
                : Strength.Strong
        );
    }

    public override string ToString() => Unit.Spans.At(Cursor.Location).ToString();
}
