namespace SessionExtract.Ir;

/// <summary>The calls that OpenMP's directives become, in the form of a program that keeps its teams.</summary>
internal static class TeamIntrinsics
{
    /// <summary>Takes the team's size, or 0. Every thread of the new team returns from it.</summary>
    public const string Start = "<start team>";

    /// <summary>Only the thread that started the team returns from it.</summary>
    public const string End = "<end team>";

    public const string Barrier = "<team barrier>";

    public const string IsPrimary = "<is primary>";

    /// <summary>True for the one thread that is to run a 'single' construct or a section.</summary>
    public const string Claim = "<claim>";

    public const string StartLoop = "<start loop>";

    /// <summary>The same for a loop in which any thread may take any pass.</summary>
    public const string StartFreeLoop = "<start free loop>";

    /// <summary>
    /// True for the one thread that is to run this pass of a loop. Takes how many passes a thread runs in a row. If
    /// that is 0, each runs one block, and the two sides of the loop's test follow, and whether it passes when they are
    /// equal.
    /// </summary>
    public const string NextPass = "<next pass>";

    /// <summary>Counts a pass of a loop that has the clause 'ordered'.</summary>
    public const string CountPass = "<count pass>";

    /// <summary>Returns once the other threads have left the earlier passes behind.</summary>
    public const string AwaitTurn = "<await turn>";

    /// <summary>True for the thread that has run the last pass of a loop, or the last section.</summary>
    public const string RanLast = "<ran last>";

    /// <summary>Takes a private copy, its <see cref="Scalar"/> and a <see cref="ReductionOp"/>.</summary>
    public const string StartReduction = "<start reduction>";

    /// <summary>Takes the same, and the original.</summary>
    public const string EndReduction = "<end reduction>";

    /// <summary>Takes the number of a critical section.</summary>
    public const string Enter = "<enter critical>";

    public const string Leave = "<leave critical>";

    /// <summary>Takes addresses, each followed by a <see cref="TaskOperand"/>. True in the new task.</summary>
    public const string StartTask = "<start task>";

    public const string EndTask = "<end task>";

    public const string AwaitTasks = "<await tasks>";

    /// <summary>Takes the address and the size of a private copy that has no value yet.</summary>
    public const string Unwritten = "<unwritten>";
}

internal enum ReductionOp
{
    Sum,
    Product,
    And,
    Or,
    Xor,
    All,
    Any,
    Greatest,
    Least,
}

internal enum TaskOperand
{
    /// <summary>A local of which the task gets a copy.</summary>
    Copied,
    In,
    Out,
}
