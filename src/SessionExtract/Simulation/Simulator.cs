using SessionExtract.Trees;

namespace SessionExtract.Simulation;

/// <summary>Runs a tree on N ranks.</summary>
internal static class Simulator
{
    /// <summary>Looks for faults, under every input, schedule and amount of buffering.</summary>
    public static Outcome Check(CommTree tree, int size, SimulationOptions options) => throw new NotImplementedException();

    /// <summary>Records runs that reach the end, for protocols. They differ in their inputs and in the matches of wildcards.</summary>
    public static MpiTree Sample(CommTree tree, int size, SimulationOptions options, Sampling sampling) => throw new NotImplementedException();
}
