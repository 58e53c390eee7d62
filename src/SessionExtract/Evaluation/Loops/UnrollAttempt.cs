using SessionExtract.Evaluation.Control;

namespace SessionExtract.Evaluation.Loops;

/// <summary>One try at running a loop pass by pass.</summary>
internal sealed class UnrollAttempt(LoopShape loop, Frame frame, UnrollAttempt? outer)
{
    private long? _lastGap;
    private long? _lastStep;

    public LoopShape Loop => loop;

    public Frame Frame => frame;

    public UnrollAttempt? Outer => outer;

    /// <summary>Whether known values decided some exit in this pass.</summary>
    public bool IsDecided { get; set; }

    /// <summary>How far apart the two sides of its only exit test were in this pass.</summary>
    public long? Gap { get; set; }

    // A gap that closes at a steady pace tells the length of the loop without running it.
    public long Remaining()
    {
        long? step = _lastGap - Gap;
        bool steady = step is not (null or 0) && step == _lastStep;
        (_lastGap, _lastStep) = (Gap, step);
        return steady ? Math.Clamp((Gap!.Value / step!.Value) - 1, 0, int.MaxValue) : 0;
    }
}
