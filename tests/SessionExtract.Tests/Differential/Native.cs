namespace SessionExtract.Tests.Differential;

/// <summary>Builds many C programs into one executable, with a harness that picks among them.</summary>
internal static class Native
{
    public static string Harness(string name) =>
        Repository.PathOf("tests", "SessionExtract.Tests", "Differential", "Harness", name);

    public static string Build(Scratch scratch, IReadOnlyList<string> sources, string compiler, params string[] flags)
    {
        string[] names = [.. Enumerable.Range(0, sources.Count).Select(index => $"program{index}")];
        foreach ((string name, string source) in names.Zip(sources))
        {
            scratch.Write($"{name}.c", $"#define main {name}\n#line 1\n{source}");
        }

        scratch.Write(
            "table.c",
            $"int {string.Join("(), ", names)}();\nint (*const programs[])() = {{{string.Join(", ", names)}}};\n"
        );
        Tool.Require(
            scratch.Root,
            compiler,
            [
                "-std=gnu11",
                "-w",
                "-pipe",
                "-o",
                "programs",
                "table.c",
                .. names.Select(name => $"{name}.c"),
                .. flags,
                "-lm",
            ]
        );
        return scratch.PathOf("programs");
    }

    /// <summary>
    /// The tags that each rank sends when gcc compiles its program; null for a run with undefined behaviour.
    /// </summary>
    public static long[]?[] Tags(IReadOnlyList<string> sources, IEnumerable<(int Program, Setting Setting)> runs)
    {
        using var scratch = new Scratch();
        scratch.Write("mpi.h", File.ReadAllText(Harness("alone.h")));
        Build(
            scratch,
            sources,
            "gcc",
            "-I.",
            "-fsanitize=undefined",
            "-fsanitize-undefined-trap-on-error",
            Harness("alone.c")
        );
        return Run(scratch, runs);
    }

    /// <summary>Likewise for C++. The programs share one file, so that g++ reads the standard headers once.</summary>
    public static long[]?[] CxxTags(IReadOnlyList<string> sources, IEnumerable<(int Program, Setting Setting)> runs)
    {
        using var scratch = new Scratch();
        scratch.Write("mpi.h", $"#pragma once\nextern \"C\" {{\n{File.ReadAllText(Harness("alone.h"))}}}\n");
        IEnumerable<string> programs = sources.Select((source, index) => $"namespace p{index} {{\n{source}}}\n");
        string table = string.Join(", ", sources.Select((_, index) => $"p{index}::main"));
        scratch.Write(
            "all.cpp",
            $"{ObjectProgram.Includes}{string.Concat(programs)}extern \"C\" int (*const programs[])(int, char **) "
                + $"= {{{table}}};\n"
        );
        Tool.Require(scratch.Root, "gcc", "-w", "-I.", "-o", "programs", "all.cpp", Harness("alone.c"), "-lstdc++");
        return Run(scratch, runs);
    }

    private static long[]?[] Run(Scratch scratch, IEnumerable<(int Program, Setting Setting)> runs)
    {
        scratch.Write(
            "runs",
            string.Concat(
                runs.Select(run =>
                    $"{run.Program} {run.Setting.Rank} {run.Setting.Size} {string.Join(' ', run.Setting.Arguments)}\n"
                )
            )
        );
        return
        [
            .. Tool.Require(scratch.Root, "sh", "-c", "ulimit -c 0; ./programs < runs")
                .Split('\n')
                .SkipLast(1)
                .Select(line =>
                    line.EndsWith("trap", StringComparison.Ordinal)
                        ? null
                        : line.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(long.Parse).ToArray()
                ),
        ];
    }
}
