using System.Runtime.InteropServices;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Parses the files of a program as an indulgent gcc would, choosing between our headers and the system's.
/// </summary>
internal static class Parser
{
    private static readonly string[] s_systemDirectories =
    [
        "/usr/local/include",
        RuntimeInformation.ProcessArchitecture == Architecture.Arm64
            ? "/usr/include/aarch64-linux-gnu"
            : "/usr/include/x86_64-linux-gnu",
        "/usr/include",
    ];

    public static TranslationUnit[] Parse(SourceText[] sources)
    {
        TranslationUnit[] units = ParseWithBestHeaders(sources);
        return Array.TrueForAll(units, unit => unit is { Errors: [], MissingHeaders: [] })
            ? units
            : InParallel(units, Repairs.Apply);
    }

    /// <summary>
    /// All files get the same headers, or they could disagree on the layout of a struct that they share.
    /// </summary>
    private static TranslationUnit[] ParseWithBestHeaders(SourceText[] sources)
    {
        TranslationUnit[] units = InParallel(sources, source => ParseOne(source, useSystem: false));
        if (!MayNeedSystemHeaders(units))
        {
            return units;
        }

        TranslationUnit[] retried = InParallel(sources, source => ParseOne(source, useSystem: true));
        bool isBetter = ErrorCount(retried) <= ErrorCount(units);
        Array.ForEach(isBetter ? units : retried, unit => unit.Dispose());
        return isBetter ? retried : units;
    }

    private static int ErrorCount(TranslationUnit[] units) => units.Sum(unit => unit.Errors.Count);

    private static bool MayNeedSystemHeaders(TranslationUnit[] units)
    {
        if (Array.TrueForAll(units, unit => unit is { Errors: [], MissingHeaders: [], Undeclared: [] }))
        {
            return false;
        }

        // A function that nobody declares or defines may be one that our small headers leave out.
        HashSet<string> defined = [.. units.SelectMany(unit => unit.Definitions).Select(definition => definition.Name)];
        return IsInstalled("stdio.h")
            && Array.Exists(units, unit =>
                unit.Errors.Count > 0
                || unit.MissingHeaders.Exists(header => IsInstalled(header.Subject))
                || unit.Undeclared.Exists(name =>
                    !defined.Contains(name) && !BuiltinHeaders.Declare(Linker.WithoutProfilingPrefix(name))
                )
            );
    }

    private static bool IsInstalled(string header) =>
        Array.Exists(s_systemDirectories, directory => File.Exists(Path.Combine(directory, header)));

    private static TranslationUnit[] InParallel<T>(T[] sources, Func<T, TranslationUnit> parse)
    {
        var units = new TranslationUnit[sources.Length];
        int next = -1;
        int threads = DeepThread.AreCheap
            ? Math.Min(Math.Min(Environment.ProcessorCount, FrontEndLimits.ParsingThreads), sources.Length)
            : 1;
        List<DeepThread> others = [.. Enumerable.Range(1, threads - 1).Select(_ => new DeepThread(Work))];
        Work();
        others.ForEach(other => other.Wait());
        return units;

        void Work()
        {
            while (Interlocked.Increment(ref next) is int i && i < sources.Length)
            {
                units[i] = parse(sources[i]);
            }
        }
    }

    private static TranslationUnit ParseOne(SourceText source, bool useSystem)
    {
        List<string> options =
        [
            "-xc",
            "-std=gnu17",
            "-nostdinc",
            "-Wno-everything",
            "-ferror-limit=0",
            "-fno-spell-checking",
            Repairs.OpenMp,
            "-U_OPENMP",
            "-I" + BuiltinHeaders.Mpi,
            .. source.Flags,
            "-isystem" + BuiltinHeaders.Compiler,
        ];
        if (useSystem)
        {
            // These keep glibc's calls as plain calls, where it would otherwise expand them to tables and checked
            // variants.
            options.AddRange([
                "-D__NO_CTYPE",
                "-U_FORTIFY_SOURCE",
                .. s_systemDirectories.Select(directory => "-isystem" + directory),
            ]);
        }

        options.Add("-isystem" + BuiltinHeaders.Library);
        return TranslationUnit.Of(source, new ParseSettings([.. options]));
    }
}
