using System.Text.RegularExpressions;

namespace SessionExtract.Tests.Differential.Data;

/// <summary>Many programs in one executable, with AddressSanitizer and the layer Harness/guarded.c.</summary>
internal sealed class GuardedMpi : IDisposable
{
    // Each faulty run uses up one of the library's 2,048 communicators.
    private const int RunsInOneJob = 1500;
    private const int SecondsForOneJob = 900;

    private readonly Scratch _scratch = new();

    /// <summary>The programs share a translation unit, so only <c>main</c> may be a name in two of them.</summary>
    public GuardedMpi(IReadOnlyList<string> sources)
    {
        string[] names = [.. Enumerable.Range(0, sources.Count).Select(index => $"program{index}")];
        _scratch.Write(
            "programs.c",
            $"#include \"{Native.Harness("guarded.h")}\"\n"
                + string.Concat(
                    names.Zip(sources, (name, source) => $"#define main {name}\n{Watched(source)}#undef main\n")
                )
                + $"int (*const programs[])(int, char **) = {{{string.Join(", ", names)}}};\n"
        );
        Tool.Require(_scratch.Root, "mpicc", "-std=gnu11", "-w", "-c", Native.Harness("guarded.c"));
        Tool.Require(
            _scratch.Root,
            "mpicc",
            [
                .. "-std=gnu11 -w -pipe -fsanitize=address -o programs programs.c guarded.o".Split(' '),
                "--param=asan-instrumentation-with-call-threshold=0",
                .. from bytes in (int[])[1, 2, 4, 8, 16]
                select $"-Wl,--wrap=__asan_load{bytes},--wrap=__asan_store{bytes}",
            ]
        );
    }

    /// <summary>A job's one argument is also the number in the file <c>input.txt</c> beside it.</summary>
    public List<RealRun> Run(IReadOnlyList<Job> jobs)
    {
        foreach (
            (int size, string input) in jobs.Select(job => (job.Size, job.Arguments.FirstOrDefault(""))).Distinct()
        )
        {
            _scratch.Write($"{size}-{input}/input.txt", $"{input}\n");
        }

        return LoggedMpi.Execute(_scratch, _scratch.PathOf("programs"), jobs, RunsInOneJob, SecondsForOneJob);
    }

    public void Dispose() => _scratch.Dispose();

    // gcc does not check a store through a pointer that it has just loaded through, unless the pointer is volatile.
    private static string Watched(string source) => Regex.Replace(source, @"for \((\w+) \*", "for ($1 *volatile ");
}
