using SessionExtract.Simulation;
using SessionExtract.Trees;

namespace SessionExtract.Conformance;

/// <summary>The runs that protocols are written from and compared with.</summary>
internal static class Samples
{
    public static MpiTree Of(ISubject subject, int size) => Simulator.Sample(subject.TreeAt(size), size, subject.Options, new Sampling { CountedPasses = 4 });
}
