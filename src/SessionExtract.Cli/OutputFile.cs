using SessionExtract.FrontEnd;
using SessionExtract.Limits;

namespace SessionExtract.Cli;

/// <summary>Output that may replace only a file of its own kind.</summary>
/// <param name="Name">The kind, for a message.</param>
/// <param name="Recognises">Whether a file's text is of the kind.</param>
internal sealed record ReplaceableKind(string Name, Func<string, bool> Recognises);

/// <summary>Writes files so that nothing is lost if the writing fails.</summary>
internal static class OutputFile
{
    /// <summary>Replaces the file whole or not at all, keeping its mode and any link to it.</summary>
    public static void Replace(string path, byte[] bytes)
    {
        var target = new FileInfo(Target(path));

        // Devices and pipes must be written in place. They have no length, and an empty file has nothing to lose.
        if (File.Exists(path) && target is not { Exists: true, Length: > 0 })
        {
            using var stream = new FileStream(
                path,
                FileMode.Open,
                FileAccess.Write,
                FileShare.ReadWrite,
                bufferSize: 0
            );
            stream.Write(bytes);
            return;
        }

        if (target is { Exists: true, IsReadOnly: true })
        {
            throw new UnauthorizedAccessException();
        }

        string draft = Path.Combine(target.DirectoryName!, $".{Path.GetRandomFileName()}");
        try
        {
            File.WriteAllBytes(draft, bytes);
            if (target.Exists && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(draft, target.UnixFileMode);
            }

            File.Move(draft, target.FullName, overwrite: true);
        }
        finally
        {
            if (File.Exists(draft))
            {
                File.Delete(draft);
            }
        }
    }

    /// <summary>
    /// The file that writing to this full path reaches, even through a link to one that does not exist yet.
    /// </summary>
    public static string Target(string path)
    {
        for (int links = 0; links < ReportLimits.SymbolicLinks && new FileInfo(path).LinkTarget is { } link; links++)
        {
            path = Paths.Full(link, Path.GetDirectoryName(path));
        }

        return path;
    }
}
