using ClangSharp.Interop;

namespace SessionExtract.FrontEnd.Lowering.Cxx;

/// <summary>A construct that is not lowered. The function that holds it becomes a hole.</summary>
internal sealed class NotLoweredException(string what, CXCursor at) : Exception($"{what} is not supported")
{
    public CXCursor At => at;
}
