using System.Text;
using System.Text.Unicode;
using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>Names and reads the user's files.</summary>
internal static class Paths
{
    /// <summary>A path that opens from the current directory, relative if the file lies below it.</summary>
    public static string Resolve(string path, string? directory)
    {
        if (directory is null)
        {
            return path;
        }

        string full = Path.GetFullPath(Path.Combine(directory, path));
        string relative = Path.GetRelativePath(Environment.CurrentDirectory, full);
        return relative.StartsWith("..", StringComparison.Ordinal) ? full : relative;
    }

    /// <summary>The same text for every name of one file, through symbolic links in any part of it.</summary>
    public static string Identity(string path) => Libc.RealPath(path) ?? path;

    /// <summary>Decodes a file as an editor would: by its byte-order mark, else as UTF-8 if it is that, else as Latin-1.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes) =>
        bytes switch
        {
            [0xEF, 0xBB, 0xBF, .. var rest] => Decode(rest),
            [0xFF, 0xFE, .. var rest] => Encoding.Unicode.GetString(rest),
            [0xFE, 0xFF, .. var rest] => Encoding.BigEndianUnicode.GetString(rest),
            _ => (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes),
        };

    public static string ReadText(string path, int maxBytes, string? directory = null) =>
        Decode(Read(path, maxBytes, directory)) is var text && !text.Contains('\0', StringComparison.Ordinal)
            ? text
            : throw new InputException($"{path}: error: this is a binary file, not text");

    /// <param name="directory">What a relative path starts from. Errors show the path as it is given.</param>
    public static byte[] Read(string path, int maxBytes, string? directory = null)
    {
        string full = Path.Combine(directory ?? "", path);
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
                FileNotFoundException or DirectoryNotFoundException or ArgumentException => "no such file",
                UnauthorizedAccessException => "cannot read file: permission denied",
                _ => $"cannot read file: {e.Message}",
            };
            throw new InputException($"{path}: error: {reason}");
        }
    }
}
