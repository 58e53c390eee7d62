using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Pipeline;

internal static class Analysis
{
    internal static Report Run(CProgram program, Question question) => throw new NotImplementedException();

    internal static string Dump(CProgram program, Question question, string stage) => throw new NotImplementedException();
}
