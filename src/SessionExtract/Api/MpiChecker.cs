using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Pipeline;

namespace SessionExtract.Api;

/// <summary>The library's entry point: checks an MPI C program and extracts its protocol.</summary>
public static class MpiChecker
{
    /// <summary>Checks the program that the files make together.</summary>
    /// <param name="files">Paths of C files, one of which defines <c>main</c>.</param>
    /// <param name="settings">The process count, compiler flags and arguments.</param>
    /// <param name="cancellation">
    /// Once it is cancelled, the call soon returns what is known. There is no other time limit.
    /// </param>
    /// <returns>The verdict, the findings and the protocol.</returns>
    /// <exception cref="BadInputException">
    /// A file cannot be read or is not C, or the files do not make one program.
    /// </exception>
    public static CheckResult Check(
        IEnumerable<string> files,
        CheckSettings? settings = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(files);
        settings ??= new CheckSettings();
        ArgumentOutOfRangeException.ThrowIfLessThan(settings.ProcessCount ?? 1, 1);
        var compilation = new Compilation([.. files.Select(file => new SourceFile(file, [.. settings.CompilerFlags]))]);
        var question = new Question
        {
            Sizes = settings.ProcessCount is { } count ? new SizeRange(count, count) : null,
            Arguments = settings.Arguments?.ToImmutableArray(),
            Cancellation = cancellation,
        };
        try
        {
            return new CheckResult(
                Checking.Run(() => CFrontEnd.Load(compilation), question, Checking.SourcesIn(Paths.Here))
            );
        }
        catch (InputException problem)
        {
            throw new BadInputException(problem.Message);
        }
    }
}
