using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Parses the files of a program as an indulgent gcc would, choosing between our headers and the system's.
/// </summary>
internal static class Parser
{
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
        TranslationUnit[] units = InParallel(sources, ParseWithOurHeaders);
        bool hasCxx = Array.Exists(units, unit => unit.IsCxx);
        if (MayNeedSystemHeaders(units))
        {
            units = Retry(units, HeaderSource.SystemC, winsTies: !hasCxx);
        }

        if (
            ClangOptions.IsInstalled("stdio.h")
            && Array.Exists(units, unit => unit.IsCxx && ErrorCount([unit]) > 0)
            && ClangOptions.SystemCxxDirectories.Length > 0
        )
        {
            units = Retry(units, HeaderSource.SystemCAndCxx, winsTies: false);
        }

        return units;
    }

    private static TranslationUnit ParseWithOurHeaders(SourceText source)
    {
        TranslationUnit unit = ParseOne(source, HeaderSource.Ours);
        if (source.IsCxx || !unit.MissingHeaders.Exists(header => BuiltinHeaders.IsCxxHeader(header.Subject)))
        {
            return unit;
        }

        // Whatever it is called, it is meant for a compiler of C++.
        unit.Dispose();
        return ParseOne(source with { IsCxx = true }, HeaderSource.Ours);
    }

    private static TranslationUnit[] Retry(TranslationUnit[] units, HeaderSource headers, bool winsTies)
    {
        TranslationUnit[] retried = InParallel(units, unit => ParseOne(unit.Source, headers));
        bool isBetter = ErrorCount(retried) < ErrorCount(units) + (winsTies ? 1 : 0);
        Array.ForEach(isBetter ? units : retried, unit => unit.Dispose());
        return isBetter ? retried : units;
    }

    private static int ErrorCount(TranslationUnit[] units) =>
        units.Sum(unit => unit.Errors.Count + (unit.IsCxx ? unit.MissingHeaders.Count : 0));

    private static bool MayNeedSystemHeaders(TranslationUnit[] units)
    {
        if (Array.TrueForAll(units, unit => unit is { Errors: [], MissingHeaders: [], Undeclared: [] }))
        {
            return false;
        }

        // A function that nobody declares or defines may be one that our small headers leave out.
        HashSet<string> defined = [.. units.SelectMany(unit => unit.Definitions).Select(definition => definition.Name)];
        return ClangOptions.IsInstalled("stdio.h")
            && Array.Exists(units, unit =>
                unit.Errors.Count > 0
                || unit.MissingHeaders.Exists(header => ClangOptions.IsInstalled(header.Subject))
                || unit.Undeclared.Exists(name =>
                    !defined.Contains(name) && !BuiltinHeaders.Declare(Linker.WithoutProfilingPrefix(name))
                )
            );
    }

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

    private static TranslationUnit ParseOne(SourceText source, HeaderSource headers)
    {
        var unit = TranslationUnit.Of(source, new ParseSettings(ClangOptions.For(source, headers)));
        if (!source.IsCxx || unit.Errors.Count == 0 || headers == HeaderSource.SystemCAndCxx)
        {
            return unit;
        }

        // Programs rely on what their compiler's headers, and their mpi.h, happen to include.
        var generous = TranslationUnit.Of(source, unit.Settings with { Prelude = "#include <bits/stdc++.h>\n" });
        bool isBetter = generous.Errors.Count < unit.Errors.Count;
        (isBetter ? unit : generous).Dispose();
        return isBetter ? generous : unit;
    }
}
