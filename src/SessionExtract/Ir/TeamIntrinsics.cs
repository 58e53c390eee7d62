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

    /// <summary>True for the one thread that is to run this pass of a loop.</summary>
    public const string NextPass = "<next pass>";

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

internal enum TaskOperand
{
    /// <summary>A local of which the task gets a copy.</summary>
    Copied,
    In,
    Out,
}
