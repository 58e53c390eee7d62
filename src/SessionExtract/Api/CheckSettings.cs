namespace SessionExtract.Api;

/// <summary>What <see cref="MpiChecker.Check"/> is asked. Each default is that of the command line.</summary>
public sealed class CheckSettings
{
    /// <summary>The count that the verdict is about; by default 100, or the nearest that the program accepts.</summary>
    public int? ProcessCount { get; init; }

    /// <summary>Such as <c>-Iinclude</c> and <c>-DUSE_MPI</c>.</summary>
    public IReadOnlyList<string> CompilerFlags { get; init; } = [];

    /// <summary>The program's arguments after its name; by default the verdict is about any arguments.</summary>
    public IReadOnlyList<string>? Arguments { get; init; }
}
