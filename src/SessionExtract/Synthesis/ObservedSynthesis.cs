using SessionExtract.Pabble;
using SessionExtract.Simulation;

namespace SessionExtract.Synthesis;

/// <summary>Writes the protocol for one N from sample runs.</summary>
internal static class ObservedSynthesis
{
    public static Protocol? Run(ISubject subject, int size) => null;
}
