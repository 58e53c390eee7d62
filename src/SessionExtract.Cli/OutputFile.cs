using SessionExtract.Limits;

namespace SessionExtract.Cli;

/// <summary>Writes files so that nothing is lost if the writing fails.</summary>
internal static class OutputFile
{
    /// <summary>Replaces the file whole or not at all, keeping its mode and any link to it.</summary>
    public static void Replace(string path, byte[] bytes)
    {
        var target = new FileInfo(RealPath(path));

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

    /// <summary>Follows symbolic links, even to a file that does not exist yet.</summary>
    public static string RealPath(string path, int linksLeft = ReportLimits.SymbolicLinks)
    {
        if (Path.GetDirectoryName(path) is not { } parent)
        {
            return path;
        }

        parent = RealPath(parent, linksLeft);
        string here = Path.Combine(parent, Path.GetFileName(path));
        return linksLeft > 0 && new FileInfo(here).LinkTarget is { } link
            ? RealPath(Path.GetFullPath(link, parent), linksLeft - 1)
            : here;
    }
}
