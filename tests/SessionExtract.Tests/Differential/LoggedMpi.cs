using System.Globalization;

namespace SessionExtract.Tests.Differential;

/// <summary>How a real run ended. Harness/runner.h has the same list.</summary>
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
    Truncated,
    Mistyped,
    Overflow,
    Race,

    /// <summary>The program's own code left an object, which the analysis takes not to happen.</summary>
    Stray,
}

internal sealed record Job(int Program, int Size, params string[] Arguments)
{
    public override string ToString() => $"with N = {Size} and '{string.Join(' ', Arguments)}'";
}

/// <summary>A message, or one rank's part in a collective. Ranks are those of the world.</summary>
internal abstract record LoggedCall(int Rank)
{
    public static LoggedCall Parse(string text) =>
        text.Split(',') switch
        {
            [var sender, var receiver, var datatype, var tag] => new LoggedMessage(
                Number(sender),
                Number(receiver),
                datatype,
                Number(tag)
            ),
            [var rank, var function, var operation, var root, var members] => new LoggedPart(
                Number(rank),
                function,
                operation,
                Number(root),
                Number(members)
            ),
            _ => throw new FormatException($"'{text}' is no call"),
        };

    private static int Number(string text) => int.Parse(text, CultureInfo.InvariantCulture);
}

/// <summary>A derived datatype has an empty name.</summary>
internal sealed record LoggedMessage(int Rank, int Receiver, string Datatype, int Tag) : LoggedCall(Rank);

/// <summary>The function is in lower case, the root is -1 if there is none, and each member is a bit.</summary>
internal sealed record LoggedPart(int Rank, string Function, string Operator, int Root, int Members) : LoggedCall(Rank);

/// <summary>A complete run has each rank's calls, in order.</summary>
internal sealed record RealRun(Job Job, Ending Ending, LoggedCall[] Calls)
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
        string header = $"#include \"{Native.Harness("logged.h")}\"\n";
        string program = Native.Build(
            scratch,
            [.. sources.Select(source => header + source)],
            "mpicc",
            Native.Harness("logged.c")
        );
        return Execute(scratch, program, jobs, RunsInOneJob, seconds);
    }

    /// <summary>Runs an executable that was built on Harness/runner.h.</summary>
    public static List<RealRun> Execute(
        Scratch scratch,
        string program,
        IReadOnlyList<Job> jobs,
        int runsInOneJob,
        int seconds
    )
    {
        var runs = new List<RealRun>();
        for (int next = 0; next < jobs.Count; )
        {
            Job[] batch = [.. jobs.Skip(next).Take(runsInOneJob)];
            scratch.Write(
                "runs",
                string.Concat(batch.Select(job => $"{job.Program} {job.Size} {string.Join(' ', job.Arguments)}\n"))
            );
            scratch.Write("shared", "");
            scratch.Write("log", "");
            Tool.Run(
                scratch.Root,
                "sh",
                "-c",
                $"ulimit -c 0; MPIEXEC_TIMEOUT={seconds} mpiexec -n {batch.Max(job => job.Size)} {program} < /dev/null"
            );
            string[][] lines = [.. scratch.Read("log").Split('\n').SkipLast(1).Select(line => line.Split(' '))];
            runs.AddRange(
                batch.Zip(lines, (job, words) =>
                    new RealRun(job, Enum.Parse<Ending>(words[0]), [.. words[1..].Select(LoggedCall.Parse)])
                )
            );
            next += Math.Min(lines.Length + 1, batch.Length);
        }

        return runs;
    }
}
