using System.Runtime.ExceptionServices;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd;

/// <summary>From C files to the linked IR. Bad input throws <see cref="InputException"/>.</summary>
internal static class CFrontEnd
{
    public static CProgram Load(Compilation compilation)
    {
        List<SourceText> sources = [];
        HashSet<string> seen = [];
        SourceText? main = null;
        foreach (SourceFile file in compilation.MainFile is { } first ? compilation.Files.Insert(0, first) : compilation.Files)
        {
            if (seen.Add(Paths.Identity(Paths.Resolve(file.Path, file.Directory))))
            {
                sources.Add(SourceText.Read(file));
                main ??= compilation.MainFile is null ? null : sources[0];
            }
        }

        return sources.Count == 0 ? throw new InputException("error: no input files") : Load([.. sources], compilation.IsProject, main);
    }

    public static CProgram LoadText(string source) => Load([SourceText.Of("main.c", source)], isProject: false, main: null);

    private static CProgram Load(SourceText[] sources, bool isProject, SourceText? main)
    {
        CProgram? program = null;
        ExceptionDispatchInfo? failure = null;
        LibClang.StartThread(() =>
        {
            TranslationUnit[] units = [];
            try
            {
                LibClang.Load();
                units = Parser.Parse(sources);
                program = Linker.Link(new SymbolTable(units, isProject, main));
            }
            catch (Exception e)
            {
                failure = ExceptionDispatchInfo.Capture(e);
            }

            Array.ForEach(units, unit => unit.Dispose());
        }).Join();
        failure?.Throw();
        return program!;
    }
}
