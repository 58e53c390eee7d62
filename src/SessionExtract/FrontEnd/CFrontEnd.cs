using SessionExtract.Ir;

namespace SessionExtract.FrontEnd;

internal static class CFrontEnd
{
    public static CProgram Load(Compilation compilation) => throw new NotSupportedException();

    public static CProgram LoadText(string source) => throw new NotSupportedException();
}
