using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace SessionExtract.FrontEnd;

/// <summary>Parses the files of a program as an indulgent gcc would, choosing between our headers and the system's.</summary>
internal static class Parser
{
    private const int MaxThreads = 8;

    private static readonly string[] s_systemDirectories =
    [
        "/usr/local/include",
        RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "/usr/include/aarch64-linux-gnu" : "/usr/include/x86_64-linux-gnu",
        "/usr/include",
    ];

    /// <summary>All files get the same headers, or they could disagree on the layout of a struct that they share.</summary>
    public static TranslationUnit[] Parse(SourceText[] sources)
    {
        TranslationUnit[] units = ParseAll(sources, useSystem: false);
        if (!MayNeedSystemHeaders(units))
        {
            return units;
        }

        TranslationUnit[] retried = ParseAll(sources, useSystem: true);
        bool isBetter = Failures(retried) <= Failures(units);
        Array.ForEach(isBetter ? units : retried, unit => unit.Dispose());
        return isBetter ? retried : units;
    }

    private static int Failures(TranslationUnit[] units) => units.Count(unit => unit.Error is not null);

    private static bool MayNeedSystemHeaders(TranslationUnit[] units)
    {
        if (Array.TrueForAll(units, unit => unit is { Error: null, MissingHeaders: [], Undeclared: [] }))
        {
            return false;
        }

        // A function that nobody declares or defines may be one that our small headers leave out.
        HashSet<string> defined = [.. units.SelectMany(unit => unit.Symbols).Select(symbol => symbol.Name)];
        return IsInstalled("stdio.h") && Array.Exists(units, unit => unit.Error is not null || unit.MissingHeaders.Exists(IsInstalled)
            || unit.Undeclared.Exists(name => !defined.Contains(name) && !BuiltinHeaders.Declare(Linker.WithoutProfilingPrefix(name))));
    }

    private static bool IsInstalled(string header) =>
        Array.Exists(s_systemDirectories, directory => File.Exists(Path.Combine(directory, header)));

    private static TranslationUnit[] ParseAll(SourceText[] sources, bool useSystem)
    {
        var units = new TranslationUnit[sources.Length];
        ExceptionDispatchInfo? failure = null;
        int next = -1;
        var helpers = new Thread[Math.Min(Math.Min(Environment.ProcessorCount, MaxThreads), sources.Length) - 1];
        for (int i = 0; i < helpers.Length; i++)
        {
            helpers[i] = LibClang.StartThread(Work);
        }

        Work();
        Array.ForEach(helpers, helper => helper.Join());
        failure?.Throw();
        return units;

        void Work()
        {
            try
            {
                while (Interlocked.Increment(ref next) is int i && i < sources.Length)
                {
                    units[i] = ParseOne(sources[i], useSystem);
                }
            }
            catch (Exception e)
            {
                failure = ExceptionDispatchInfo.Capture(e);
            }
        }
    }

    private static TranslationUnit ParseOne(SourceText source, bool useSystem)
    {
        List<string> options =
        [
            "-xc", "-std=gnu17", "-nostdinc", "-Wno-everything", "-ferror-limit=0", "-fno-spell-checking", "-I" + BuiltinHeaders.Mpi,
            .. source.Flags, "-isystem" + BuiltinHeaders.Compiler,
        ];
        if (useSystem)
        {
            // These keep glibc's calls as plain calls, where it would otherwise expand them to tables and checked variants.
            options.AddRange(["-D__NO_CTYPE", "-U_FORTIFY_SOURCE", .. s_systemDirectories.Select(directory => "-isystem" + directory)]);
        }

        options.Add("-isystem" + BuiltinHeaders.Library);
        return new TranslationUnit(source, options, []);
    }
}
