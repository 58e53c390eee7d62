using System.Collections.Concurrent;
using System.Text;
using SessionExtract.Findings;
using SessionExtract.Limits;

namespace SessionExtract.Api;

/// <summary>The folder that the program is to run in. A file is read once, when the program first names it.</summary>
internal sealed class RunDirectory
{
    private readonly ConcurrentDictionary<string, GivenFile?> _files = new(StringComparer.Ordinal);
    private readonly string _path;

    /// <param name="path">Its full path.</param>
    /// <param name="shown">Its name as the user gave it.</param>
    public RunDirectory(string path, string shown) =>
        _path = Directory.Exists(path)
            ? path
            : throw new InputException(
                $"'--run-dir' takes a directory, and '{shown}' {(File.Exists(path) ? "is a file" : "does not exist")}"
            );

    /// <summary>Null for an absolute name outside the folder: the user has said nothing of those.</summary>
    /// <param name="name">As the program spells it, one byte to a character.</param>
    public GivenFile? Find(string name) => _files.GetOrAdd(name, Load);

    private GivenFile? Load(string spelling)
    {
        string name = Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(spelling));
        if (name.StartsWith('/') && !name.StartsWith(_path.TrimEnd('/') + '/', StringComparison.Ordinal))
        {
            return null;
        }

        try
        {
            var file = new FileInfo(Path.Combine(_path, name));
            file = (file.Exists ? file.ResolveLinkTarget(returnFinalTarget: true) as FileInfo : null) ?? file;
            if (name.Length == 0 || !file.Exists)
            {
                return name.Length > 0 && Directory.Exists(file.FullName) ? new GivenFile(null) : GivenFile.Missing;
            }

            // A pipe or a device has no length, and opening it might block.
            return new GivenFile(
                file.Length == 0 ? ""
                : file.Length > LibraryLimits.LargestGivenFile ? null
                : Encoding.Latin1.GetString(File.ReadAllBytes(file.FullName))
            );
        }
        catch (Exception problem) when (problem is IOException or UnauthorizedAccessException or ArgumentException)
        {
            return null;
        }
    }
}
