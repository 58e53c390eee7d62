using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd;

/// <summary>From C files to the linked IR. Bad input throws <see cref="InputException"/>.</summary>
internal static class CFrontEnd
{
    private const long MaxMegabytes = 1200;

    public static CProgram Load(Compilation compilation)
    {
        List<SourceText> sources = [];
        HashSet<string> seen = [];
        SourceText? main = null;
        foreach (
            SourceFile file in compilation.MainFile is { } first
                ? compilation.Files.Insert(0, first)
                : compilation.Files
        )
        {
            if (seen.Add(Paths.Identity(Paths.Resolve(file.Path, file.Directory))))
            {
                sources.Add(SourceText.Read(file));
                main ??= compilation.MainFile is null ? null : sources[0];
            }
        }

        return sources.Count == 0
            ? throw new InputException("error: no input files")
            : Load([.. sources], compilation.IsProject, main);
    }

    public static CProgram LoadText(string source) =>
        Load([SourceText.Of("main.c", source)], isProject: false, main: null);

    private static CProgram Load(SourceText[] sources, bool isProject, SourceText? main)
    {
        CProgram? program = null;
        Watch(
            new DeepThread(() =>
            {
                LibClang.Load();
                TranslationUnit[] units = Parser.Parse(sources);
                try
                {
                    program = Linker.Link(new SymbolTable(units, isProject, main));
                }
                finally
                {
                    Array.ForEach(units, unit => unit.Dispose());
                }
            })
        );
        return program!;
    }

    /// <summary>Clang cannot be stopped, and ends the process when it runs out of memory or stack. So it is given up well before.</summary>
    private static void Watch(DeepThread thread)
    {
        long? start = null;
        while (!thread.Wait(100))
        {
            long used = Environment.WorkingSet;
            if (used - (start ??= used) > MaxMegabytes << 20)
            {
                throw new InputException(
                    $"error: reading the program takes more than {MaxMegabytes} MB of memory\n"
                        + "help: look for a macro, an initialiser or an included file without bounds"
                );
            }
        }
    }
}
