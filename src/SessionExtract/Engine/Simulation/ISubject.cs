using SessionExtract.Trees;

namespace SessionExtract.Engine.Simulation;

/// <summary>The program under analysis, as the stages after simulation see it. Answers are remembered.</summary>
internal interface ISubject
{
    /// <summary>What protocols are named after: the file that holds <c>main</c>, without folder or extension.</summary>
    string Name { get; }

    /// <summary>The tree for every N; null if the program has none within the budget.</summary>
    CommTree? General { get; }

    /// <summary>
    /// Whether following the program took so many steps that other process counts must not multiply them.
    /// </summary>
    bool IsLarge { get; }

    /// <summary>Whether making a tree for one N has taken so long that other counts are not worth it.</summary>
    bool FixedTreesAreCostly { get; }

    /// <summary>The largest count, other than the one asked about, that is worth simulating.</summary>
    int MostSurveyed { get; }

    SimulationOptions Options { get; }

    /// <summary>
    /// The best answer at one N, from the general tree or, where that is not precise enough, from one made for this N.
    /// </summary>
    Outcome Check(int size);

    /// <summary>The tree that <see cref="Check"/> used.</summary>
    CommTree TreeAt(int size);
}
