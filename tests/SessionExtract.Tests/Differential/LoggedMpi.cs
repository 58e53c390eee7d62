using System.Globalization;

namespace SessionExtract.Tests.Differential;

/// <summary>How a real run ended. Harness/logged.c has the same list.</summary>
internal enum Ending
{
    Complete,
    Stuck,
    Mismatch,
    Invalid,
    Leak,
    Unfinalized,
    Endless,
    Aborted,
}

internal sealed record Job(int Program, int Size, params string[] Arguments)
{
    public override string ToString() => $"with N = {Size} and '{string.Join(' ', Arguments)}'";
}

/// <param name="Job">What was run.</param>
/// <param name="Ending">How it ended.</param>
/// <param name="Traffic">The number of collectives, and then that of the messages from each rank to each.</param>
internal sealed record RealRun(Job Job, Ending Ending, int[] Traffic)
{
    public bool IsFaulty => Ending is not (Ending.Complete or Ending.Aborted or Ending.Endless);
}

/// <summary>Runs programs under MPICH, with no buffering.</summary>
internal static class LoggedMpi
{
    // Each run that sticks uses up some of the library's 2,048 communicators.
    private const int RunsInOneJob = 300;

    /// <summary>A run that crashes or computes for ever is left out.</summary>
    public static List<RealRun> Run(IReadOnlyList<string> sources, IReadOnlyList<Job> jobs, int seconds)
    {
        using var scratch = new Scratch();
        string program = Native.Build(scratch, [.. sources.Select(source => $"#include \"{Native.Harness("logged.h")}\"\n{source}")], "mpicc", Native.Harness("logged.c"));
        var runs = new List<RealRun>();
        for (int next = 0; next < jobs.Count;)
        {
            Job[] batch = [.. jobs.Skip(next).Take(RunsInOneJob)];
            scratch.Write("runs", string.Concat(batch.Select(job => $"{job.Program} {job.Size} {string.Join(' ', job.Arguments)}\n")));
            scratch.Write("shared", "");
            scratch.Write("log", "");
            Tool.Run(scratch.Root, "sh", "-c", $"ulimit -c 0; MPIEXEC_TIMEOUT={seconds} mpiexec -n {batch.Max(job => job.Size)} {program} < /dev/null");
            string[][] lines = [.. scratch.Read("log").Split('\n').SkipLast(1).Select(line => line.Split(' '))];
            runs.AddRange(batch.Zip(lines, (job, words) =>
                new RealRun(job, Enum.Parse<Ending>(words[0]), [.. words[1..].Select(word => int.Parse(word, CultureInfo.InvariantCulture))])));
            next += Math.Min(lines.Length + 1, batch.Length);
        }

        return runs;
    }
}
