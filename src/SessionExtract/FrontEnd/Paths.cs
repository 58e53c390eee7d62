using System.Collections.Concurrent;
using System.Text;
using System.Text.Unicode;
using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>Names and reads the user's files.</summary>
internal static class Paths
{
    /// <summary>What .NET puts for the bytes of a name that is not UTF-8. The name then opens nothing.</summary>
    private const char Undecodable = '\uFFFD';

    private static readonly ConcurrentDictionary<string, string> s_aliases = [];

    /// <summary>The current directory, by a name that opens.</summary>
    public static string Here
    {
        get
        {
            try
            {
                string here = Environment.CurrentDirectory;
                return here.Contains(Undecodable) ? "/proc/self/cwd" : here;
            }
            catch (IOException)
            {
                throw new InputException("error: the working directory no longer exists");
            }
        }
    }

    /// <summary>A path that opens from the current directory, relative if the file lies below it.</summary>
    public static string Resolve(string path, string? directory)
    {
        if (directory is null)
        {
            return path;
        }

        string full = Full(path, directory);
        string relative = Path.GetRelativePath(Here, full);
        return relative.StartsWith("..", StringComparison.Ordinal) ? full : relative;
    }

    /// <summary>
    /// The absolute path of what the system would open. .NET strikes out <c>link/..</c>, where the system goes to the
    /// parent of the link's target; so every path passes through here before .NET opens it.
    /// </summary>
    public static string Full(string path, string? directory = null)
    {
        string full = Path.Combine(directory ?? "", path);
        if (!Path.IsPathRooted(full))
        {
            full = Path.Combine(Here, full);
        }

        return full.Split('/', StringSplitOptions.RemoveEmptyEntries)
            .Aggregate("/", (sofar, name) => name switch
                {
                    "." => sofar,
                    ".." => Parent(sofar),
                    _ => Path.Combine(sofar, name),
                });
    }

    /// <summary>The same text for every name of one file, through symbolic links in any part of it.</summary>
    public static string Identity(string path) => Libc.RealPath(path) ?? path;

    /// <summary>
    /// Decodes a file as an editor would: by its byte-order mark, else as UTF-8 if it is that, else as Latin-1.
    /// </summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, .. var rest] => Decode(rest),
            [0xFF, 0xFE, .. var rest] => Encoding.Unicode.GetString(rest),
            [0xFE, 0xFF, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
            _ => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes),
        };

    /// <summary>The text of a file, with every kind of line end as a line feed.</summary>
    public static string ReadText(string path, int maxBytes, string? directory = null) =>
        Decode(Read(path, maxBytes, directory)) is var text && !text.Contains('\0', StringComparison.Ordinal)
            ? text.Replace("\r\n", "\n", StringComparison.Ordinal).Replace('\r', '\n')
            : throw new InputException($"{path}: error: this is a binary file, not text");

    /// <param name="directory">What a relative path starts from. Errors show the path as it is given.</param>
    public static byte[] Read(string path, int maxBytes, string? directory = null)
    {
        string full = path.Length == 0 ? "" : Full(path, directory);
        if (Directory.Exists(full))
        {
            throw new InputException($"{path}: error: is a directory, not a file");
        }

        try
        {
            // A pipe or a device has no length to check beforehand.
            using var stream = new FileStream(full, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            using var bytes = new MemoryStream();
            byte[] buffer = new byte[1 << 16];
            while (stream.Read(buffer) is > 0 and int count)
            {
                bytes.Write(buffer, 0, count);
                if (bytes.Length > maxBytes)
                {
                    throw new InputException($"{path}: error: file is too large (the limit is {maxBytes >> 20} MB)");
                }
            }

            return bytes.ToArray();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string reason = e switch
            {
                FileNotFoundException or DirectoryNotFoundException when path.Contains(Undecodable) =>
                    "this name is not UTF-8; run in the file's directory, or give it through a symbolic link",
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "no such file",
                UnauthorizedAccessException => "cannot read file: permission denied",
                _ => $"cannot read file: {e.Message}",
            };
            throw new InputException($"{path}: error: {reason}");
        }
    }

    /// <summary>
    /// Null if the file cannot be read, or is a pipe or a device, which would block if it were read again.
    /// </summary>
    public static byte[]? TryRead(string path)
    {
        try
        {
            var file = new FileInfo(Full(path));
            return file is { Exists: true, Length: > 0 } ? File.ReadAllBytes(file.FullName) : null;
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private static string Parent(string directory)
    {
        if (
            directory.Contains('\0')
            || new FileInfo(directory).LinkTarget is null
            || Libc.RealPath(directory + "/..") is not { } parent
        )
        {
            return Path.GetDirectoryName(directory) ?? directory;
        }

        return parent.Contains(Undecodable)
            ? s_aliases.GetOrAdd(directory, _ => $"/proc/self/fd/{Libc.OpenDirectory(directory + "/..")}")
            : parent;
    }
}
