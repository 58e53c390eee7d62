using ClangSharp.Interop;

namespace SessionExtract.FrontEnd;

/// <summary>What the declaration of a function says, apart from its body.</summary>
internal static class Prototypes
{
    /// <summary>The declaration of a function, without its body and the semicolon.</summary>
    public static string Of(CXCursor function)
    {
        using CXPrintingPolicy policy = function.PrintingPolicy;
        policy.SetProperty(CXPrintingPolicyProperty.CXPrintingPolicy_TerseOutput, 1);
        using CXString text = function.GetPrettyPrinted(policy);
        return text.ToString();
    }

    /// <summary>Whether a function returns a pointer, and is marked or named as one that allocates anew.</summary>
    public static bool IsAllocator(CXCursor function) =>
        function.ResultType.CanonicalType.kind == CXTypeKind.CXType_Pointer
        && (
            !function.Attribute(CX_AttrKind.CX_AttrKind_Restrict).IsNull
            || (
                function.Text().Contains("alloc", StringComparison.OrdinalIgnoreCase)
                && !function.Text().Contains("realloc", StringComparison.OrdinalIgnoreCase)
                && function.ResultType.CanonicalType.PointeeType.kind
                    is CXTypeKind.CXType_Void
                        or CXTypeKind.CXType_Char_S
                        or CXTypeKind.CXType_Char_U
            )
        );
}
