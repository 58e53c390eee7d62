using ClangSharp.Interop;

namespace SessionExtract.FrontEnd;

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
}
