using SessionExtract.Findings;
using SessionExtract.Simulation;

namespace SessionExtract.Conformance;

/// <summary>Decides whether a program follows a given protocol.</summary>
internal static class Conformer
{
    public static (ImmutableArray<Finding> Findings, ImmutableArray<string> Remarks, bool IsDecided) Run(ISubject subject, int size, string file, string text) =>
        ([], [], false);
}
