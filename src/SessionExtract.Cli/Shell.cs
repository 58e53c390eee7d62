using System.Text;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Limits;

namespace SessionExtract.Cli;

/// <summary>The surroundings of one call: its directory, streams and files. Tests make their own.</summary>
internal sealed class Shell(string directory, TextWriter output, TextWriter error)
{
    private readonly List<string> _inputs = [];

    public string Directory => directory;

    public TextWriter Error => error;

    public bool ErrorIsTerminal { get; init; }

    public Func<string, string?> Variable { get; init; } = _ => null;

    /// <summary>Has an action run at the first Ctrl-C, until the result is disposed.</summary>
    public Func<Action, IDisposable?> OnInterrupt { get; init; } = _ => null;

    public string FullPath(string path) =>
        path.Length > 0 ? Path.GetFullPath(path, directory) : throw new InputException("a file name is empty");

    /// <summary>Marks a file as one that no output may replace.</summary>
    public void Protect(string path) => _inputs.Add(FullPath(path));

    public string ReadText(string path)
    {
        Protect(path);
        return Paths.ReadText(path, ReportLimits.TextFileBytes, Directory);
    }

    /// <summary>
    /// Refuses a place that output cannot or must not go to, so that the user need not wait to learn it.
    /// </summary>
    public void CheckWritable(string path)
    {
        string target = OutputFile.RealPath(FullPath(path));
        string? reason =
            System.IO.Directory.Exists(target) ? "it is a directory"
            : !System.IO.Directory.Exists(Path.GetDirectoryName(target)) ? "its directory does not exist"
            : File.Exists(target) && _inputs.Any(input => OutputFile.RealPath(input) == target)
                ? "it is one of the inputs"
            : null;
        if (reason is not null)
        {
            throw new InputException($"cannot write '{path}': {reason}");
        }
    }

    /// <summary>
    /// Writes the result to a file, whole or not at all, or to standard output if <paramref name="path"/> is null or
    /// "-".
    /// </summary>
    public void Emit(string text, string? path)
    {
        try
        {
            if (path is null or "-")
            {
                output.Write(text);
                output.Flush();
            }
            else
            {
                CheckWritable(path);
                OutputFile.Replace(FullPath(path), Encoding.UTF8.GetBytes(text));
            }
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"cannot write {(path is null or "-" ? "to standard output" : $"'{path}'")}: {Reason(problem, path)}"
            );
        }
    }

    /// <summary>
    /// Writes to standard error. If that fails there is nobody left to tell, and the exit code still holds.
    /// </summary>
    public void Tell(string text)
    {
        try
        {
            error.Write(text);
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return;
        }
    }

    public void CreateDirectory(string path)
    {
        try
        {
            System.IO.Directory.CreateDirectory(FullPath(path));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            string reason = File.Exists(FullPath(path)) ? "it is a file" : Reason(problem, path);
            throw new InputException($"cannot make the directory '{path}': {reason}");
        }
    }

    private string Reason(Exception problem, string? path) =>
        problem switch
        {
            FileNotFoundException or DirectoryNotFoundException => "no such file or directory",
            _ when path is not null && System.IO.Directory.Exists(FullPath(path)) => "it is a directory",
            UnauthorizedAccessException => "permission denied",

            // The runtime appends the full path, which may be that of the draft.
            _ => char.ToLowerInvariant(problem.Message[0]) + problem.Message[1..].Split(" : '")[0],
        };
}
