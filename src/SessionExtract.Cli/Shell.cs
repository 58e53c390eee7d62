using System.Text;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Limits;

namespace SessionExtract.Cli;

/// <summary>The surroundings of one call: its directory, streams and files. Tests make their own.</summary>
internal sealed class Shell(string directory, TextWriter output, TextWriter error)
{
    private readonly List<string> _inputs = [];

    /// <summary>The full path of the directory that the call was made in.</summary>
    public string Directory => field ??= Paths.Full(directory);

    public TextWriter Error => error;

    /// <summary>Standard input and output as bytes, for the language server.</summary>
    public Func<(Stream Input, Stream Output)> OpenStreams { get; init; } = () => (Stream.Null, Stream.Null);

    /// <summary>The full paths of the files that the call has read.</summary>
    public IReadOnlyList<string> ReadFiles => _inputs;

    public bool ErrorIsTerminal { get; init; }

    public Func<string, string?> Variable { get; init; } = _ => null;

    /// <summary>Has an action run at the first Ctrl-C.</summary>
    public Action<Action> OnInterrupt { get; init; } = _ => { };

    public string FullPath(string path) =>
        path.Length > 0 ? Paths.Full(path, Directory) : throw new InputException("a file name is empty");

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
    public void CheckWritable(string path, ReplaceableKind? kind = null)
    {
        if (Obstacle(path, kind) is { } reason)
        {
            throw new InputException($"cannot write '{path}': {reason}");
        }
    }

    /// <summary>
    /// Writes the result to a file, whole or not at all, or to standard output if <paramref name="path"/> is null or
    /// "-".
    /// </summary>
    public void Emit(string text, string? path, ReplaceableKind? kind = null)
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
                CheckWritable(path, kind);
                OutputFile.Replace(FullPath(path), Encoding.UTF8.GetBytes(text));
            }
        }
        catch (Exception problem) when (IsWriteFailure(problem))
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
        catch (Exception problem) when (IsWriteFailure(problem))
        {
            return;
        }
    }

    /// <summary>
    /// Writes files into a directory, which is made if need be. After a failure, nothing new is left.
    /// </summary>
    public void EmitAll(string folder, IEnumerable<ProofFile> files)
    {
        Stack<FileSystemInfo> made = [];
        try
        {
            CreateDirectory(folder, FullPath(folder), made);
            foreach (ProofFile file in files)
            {
                string path = Path.Combine(folder, file.Name);
                bool isNew = !File.Exists(FullPath(path));
                Emit(file.Text, path);
                if (isNew)
                {
                    made.Push(new FileInfo(FullPath(path)));
                }
            }
        }
        catch (InputException)
        {
            foreach (FileSystemInfo entry in made.Where(entry => Path.Exists(entry.FullName)))
            {
                entry.Delete();
            }

            throw;
        }
    }

    private void CreateDirectory(string shown, string full, Stack<FileSystemInfo> made)
    {
        if (System.IO.Directory.Exists(full))
        {
            return;
        }

        CreateDirectory(shown, Path.GetDirectoryName(full)!, made);
        try
        {
            made.Push(System.IO.Directory.CreateDirectory(full));
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            string reason = File.Exists(full) ? "it is a file" : Reason(problem, shown);
            throw new InputException($"cannot make the directory '{shown}': {reason}");
        }
    }

    private string? Obstacle(string path, ReplaceableKind? kind)
    {
        string target = OutputFile.Target(FullPath(path));
        if (System.IO.Directory.Exists(target))
        {
            return "it is a directory";
        }

        if (!System.IO.Directory.Exists(Path.GetDirectoryName(target)))
        {
            return "its directory does not exist";
        }

        var old = new FileInfo(target);
        if (old.Exists && _inputs.Select(Paths.Identity).Contains(Paths.Identity(target)))
        {
            return "it is one of the inputs";
        }

        if (kind is not null)
        {
            bool mayGo =
                old is not { Exists: true, Length: > 0 }
                || kind.Recognises(Paths.Decode(Paths.Read(target, ReportLimits.TextFileBytes)));
            return mayGo ? null : $"it exists, and is not {kind.Name}; remove it first, or choose another name";
        }

        return new[] { path, target }.Any(name =>
            SourceNames.IsSource(name) || SourceNames.IsHeader(name) || SourceNames.IsBuildFile(name)
        )
            ? "a report should not take the place of source code or a build file"
            : null;
    }

    /// <summary>.NET reports a file beyond <c>ulimit -f</c> as an argument that is out of range.</summary>
    private static bool IsWriteFailure(Exception problem) =>
        problem is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException;

    private string Reason(Exception problem, string? path) =>
        problem switch
        {
            FileNotFoundException or DirectoryNotFoundException => "no such file or directory",
            _ when path is not null && System.IO.Directory.Exists(FullPath(path)) => "it is a directory",
            UnauthorizedAccessException => "permission denied",
            ArgumentOutOfRangeException => "the file is larger than the system allows",

            // The runtime appends the full path, which may be that of the draft.
            _ => char.ToLowerInvariant(problem.Message[0]) + problem.Message[1..].Split(" : '")[0],
        };
}
