using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Pipeline;

namespace SessionExtract.Api;

/// <summary>The library's entry point: checks an MPI C program and extracts its protocol.</summary>
public static class MpiChecker
{
    /// <summary>Checks the program that the files make together.</summary>
    /// <param name="files">Paths of C files, one of which defines <c>main</c>.</param>
    /// <param name="processCount">The count that the verdict is about; by default 100, or the nearest that the program accepts.</param>
    /// <param name="compilerFlags">Such as <c>-Iinclude</c> and <c>-DUSE_MPI</c>.</param>
    /// <param name="arguments">The program's arguments after its name; by default the verdict is about any arguments.</param>
    /// <param name="cancellation">Once it is cancelled, the call soon returns what is known. There is no other time limit.</param>
    /// <returns>The verdict, the findings and the protocol.</returns>
    /// <exception cref="InputException">A file cannot be read or is not C, or the files do not make one program.</exception>
    public static CheckResult Check(
        IEnumerable<string> files,
        int? processCount = null,
        IEnumerable<string>? compilerFlags = null,
        IEnumerable<string>? arguments = null,
        CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(files);
        ArgumentOutOfRangeException.ThrowIfLessThan(processCount ?? 1, 1, nameof(processCount));
        ImmutableArray<string> flags = [.. compilerFlags ?? []];
        var compilation = new Compilation([.. files.Select(file => new SourceFile(file, flags))]);
        var question = new Question
        {
            Sizes = processCount is { } count ? new SizeRange(count, count) : null,
            Arguments = arguments?.ToImmutableArray(),
            Cancellation = cancellation,
        };
        return compilation.Files.IsEmpty
            ? throw new InputException("no input files")
            : new CheckResult(Checking.Run(() => CFrontEnd.Load(compilation), question, Environment.CurrentDirectory));
    }
}
