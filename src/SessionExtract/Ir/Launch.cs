namespace SessionExtract.Ir;

/// <summary>One of the programs of a job.</summary>
/// <param name="Count">How many processes run it.</param>
/// <param name="Arguments">Those after its name; null if the user has not fixed them.</param>
internal sealed record Launch(CProgram Program, int Count, ImmutableArray<string>? Arguments)
{
    /// <summary>The function that tells a process which of the job's programs it runs, counted from 0.</summary>
    public const string NumberFunction = "<program number>";

    public string Name => Path.GetFileNameWithoutExtension(Program.Main.Span.File);
}
