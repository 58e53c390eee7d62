using SessionExtract.Findings;
using SessionExtract.FrontEnd.Contracts;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>From C files to the linked IR. Bad input throws <see cref="InputException"/>.</summary>
internal static class CFrontEnd
{
    public static CProgram Load(Compilation compilation)
    {
        if (!compilation.Parts.IsEmpty)
        {
            return JobLinker.Link([
                .. compilation.Parts.Select(part => new Launch(
                    Load(part.Compilation with { Cache = compilation.Cache }),
                    part.Count,
                    part.Arguments
                )),
            ]);
        }

        List<SourceText> sources = [];
        HashSet<string> seen = [];
        ImmutableArray<SourceFile> files = compilation.MainFile is { } first
            ? [first, .. compilation.Files]
            : compilation.Files;
        foreach (SourceFile file in files)
        {
            if (seen.Add(Paths.Identity(Paths.Resolve(file.Path, file.Directory))))
            {
                sources.Add(SourceText.Read(file, compilation.Cache));
            }
        }

        if (sources.Count == 0)
        {
            throw new InputException("error: no input files");
        }

        return Load([.. sources], compilation, main: compilation.MainFile is null ? null : sources[0]) with
        {
            AbsentFiles = compilation.AbsentFiles,
        };
    }

    public static CProgram LoadText(string source, string path = "main.c") =>
        Load([SourceText.Of(path, source)], new Compilation([]), main: null);

    private static CProgram Load(SourceText[] sources, Compilation compilation, SourceText? main)
    {
        CProgram? program = null;
        WatchMemory(
            new DeepThread(() =>
            {
                LibClang.Load();
                using var files = new ParsedFiles(sources);
                program = Linker.Link(new DefinitionTable(files, compilation.IsProject, main, compilation.Entries));
            }),
            FrontEndLimits.ParsingMegabytes
                + (Math.Max(sources.Length - FrontEndLimits.FilesKeptParsed, 0) * FrontEndLimits.MegabytesPerFile)
        );
        ContractLinker.Link(program!, sources, compilation.Cache);
        return program!;
    }

    /// <summary>
    /// Clang cannot be stopped, and ends the process when it runs out of memory or stack. So it is given up well
    /// before.
    /// </summary>
    private static void WatchMemory(DeepThread thread, long megabytes)
    {
        long? start = null;
        while (!thread.Wait(FrontEndLimits.MemoryCheckMilliseconds))
        {
            long used = Environment.WorkingSet;
            start ??= used;
            if (used - start > megabytes << 20)
            {
                throw new InputException(
                    $"error: reading the program takes more than {megabytes} MB of memory\n"
                        + "help: look for a macro, an initialiser or an included file without bounds"
                );
            }
        }
    }
}
