namespace SessionExtract.Evaluation.Loops;

/// <summary>What earlier visits to a loop, along one chain of calls, have shown.</summary>
internal sealed class LoopHistory
{
    /// <summary>How many attempts in a row to run it pass by pass have failed.</summary>
    public int Failures { get; set; }

    /// <summary>Whether every pass of the last failed attempt was computation.</summary>
    public bool Computes { get; set; }

    /// <summary>The work that running it pass by pass has taken so far.</summary>
    public long Work { get; set; }

    /// <summary>What it changed last time: a first guess that saves passes in nests of loops.</summary>
    public LoopPlan? Plan { get; set; }
}
