using System.Text;
using System.Text.Unicode;
using ClangSharp.Interop;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Turns Clang's locations into spans. A macro's argument is where it was written, a macro's body where it was used.
/// </summary>
internal sealed unsafe class SpanMap(CXTranslationUnit unit, string parsedPath, string shownPath)
{
    private readonly Dictionary<nint, FileText> _files = [];

    /// <summary>The token at a location.</summary>
    public SourceSpan At(CXSourceLocation location) => Between(location, location);

    /// <summary>A statement or an expression, as far as its first line goes.</summary>
    public SourceSpan Of(CXCursor cursor)
    {
        CXSourceRange range = cursor.SourceRangeRaw;
        return Between(range.Start, range.End);
    }

    /// <summary>
    /// The macro or identifier that is all the text of an expression, unless it also spells <paramref name="context"/>.
    /// </summary>
    public string? NameOf(CXCursor expression, CXCursor context)
    {
        CXSourceRange range = expression.SourceRangeRaw;
        FilePosition start = Find(range.Start);
        if (start.File is null || !start.IsAt(Find(range.End)) || start.IsAt(Find(context.Location)))
        {
            return null;
        }

        ReadOnlySpan<byte> rest = start.File.Bytes[start.Offset..];
        int length = WordLength(rest);
        return
            length > 0
            && !char.IsAsciiDigit((char)rest[0])
            && rest[length..].TrimStart(" \t\r\n"u8) is not [(byte)'(' or (byte)'\'', ..]
            ? Encoding.UTF8.GetString(rest[..length])
            : null;
    }

    /// <summary>
    /// Whether a declaration is in one of our headers, or in a system header of a library that has nothing to do with
    /// MPI.
    /// </summary>
    public bool IsInSystemHeader(CXCursor declaration) =>
        Find(declaration.Location).File is { } file
        && (BuiltinHeaders.Contains(file.Path) || (declaration.Location.IsInSystemHeader && !file.MentionsMpi));

    /// <summary>The whole file that a location is in, one character for each byte.</summary>
    public string TextAt(CXSourceLocation location) =>
        Find(location).File is { } file ? Encoding.Latin1.GetString(file.Bytes) : "";

    /// <summary>The line that a location is in, likewise, as far as it is near.</summary>
    public string LineAt(CXSourceLocation location)
    {
        const int reach = FrontEndLimits.ErrorContextBytes;
        if (Find(location) is not { File: { } file } at)
        {
            return "";
        }

        ReadOnlySpan<byte> text = file.Bytes[
            (at.Offset - Math.Min(at.Column - 1, reach))..Math.Min(file.Bytes.Length, at.Offset + reach)
        ];
        return Encoding.Latin1.GetString(text.IndexOfAny("\r\n"u8) is >= 0 and int end ? text[..end] : text);
    }

    /// <summary>The text of a declaration, or nothing if it does not lie in one file.</summary>
    public ReadOnlySpan<byte> TextOf(CXCursor cursor) =>
        (Find(cursor.Extent.Start), Find(cursor.Extent.End)) is ({ File: { } file } start, var end)
        && end.File == file
        && start.Offset <= end.Offset
            ? file.Bytes[start.Offset..end.Offset]
            : [];

    public static bool Covers(CXCursor cursor, CXSourceLocation location)
    {
        cursor.Extent.Start.GetExpansionLocation(out CXFile first, out _, out _, out uint start);
        cursor.Extent.End.GetExpansionLocation(out CXFile last, out _, out _, out uint end);
        location.GetExpansionLocation(out CXFile file, out _, out _, out uint offset);
        return file.Handle != 0
            && file.Handle == first.Handle
            && file.Handle == last.Handle
            && start <= offset
            && offset < end;
    }

    private static int WordLength(ReadOnlySpan<byte> text)
    {
        int length = 0;
        while (
            length < text.Length
            && (char.IsAsciiLetterOrDigit((char)text[length]) || text[length] is (byte)'_' or (byte)'$' or >= 0x80)
        )
        {
            length++;
        }

        return length;
    }

    private SourceSpan Between(CXSourceLocation first, CXSourceLocation last)
    {
        FilePosition start = Find(first);
        if (start.File is not { } file)
        {
            return SourceSpan.None;
        }

        ReadOnlySpan<byte> text = file.Bytes;
        FilePosition end = Find(last);
        if (end.File != file || end.Offset < start.Offset)
        {
            end = start;
        }

        ReadOnlySpan<byte> covered = text[
            start.Offset..Math.Min(text.Length, end.Offset + Math.Max(1, WordLength(text[end.Offset..])))
        ];
        if (end.Line != start.Line && covered.IndexOfAny("\r\n"u8) is >= 0 and int lineEnd)
        {
            covered = covered[..lineEnd].TrimEnd(" \t"u8);
        }

        ReadOnlySpan<byte> before = text[(start.Offset - start.Column + 1)..start.Offset];
        if (start.Line == 1 && before.StartsWith(Encoding.UTF8.Preamble))
        {
            before = before[Encoding.UTF8.Preamble.Length..];
        }

        return new SourceSpan(
            file.Path,
            start.Line,
            file.Characters(before) + 1,
            Math.Max(1, file.Characters(covered))
        );
    }

    private FilePosition Find(CXSourceLocation location)
    {
        void* handle;
        uint line,
            column,
            offset;
        clang.getFileLocation(location, &handle, &line, &column, &offset);
        if (handle is null)
        {
            return default;
        }

        if (!_files.TryGetValue((nint)handle, out FileText? file))
        {
            nuint size;
            sbyte* bytes = clang.getFileContents(unit, handle, &size);
            string path = clang.getFileName(handle).Take();
            if (path == parsedPath)
            {
                path = shownPath;
            }
            else if (path.StartsWith("./", StringComparison.Ordinal))
            {
                path = path[2..];
            }

            _files[(nint)handle] = file = new FileText(path, (byte*)bytes, (int)size);
        }

        return offset <= file.Bytes.Length ? new FilePosition(file, (int)line, (int)column, (int)offset) : default;
    }

    private readonly record struct FilePosition(FileText? File, int Line, int Column, int Offset)
    {
        public bool IsAt(FilePosition other) => File == other.File && Offset == other.Offset;
    }

    private sealed class FileText(string path, byte* bytes, int length)
    {
        private readonly bool _isMultiByte =
            !Ascii.IsValid(new ReadOnlySpan<byte>(bytes, length)) && Utf8.IsValid(new(bytes, length));

        public string Path => path;

        public ReadOnlySpan<byte> Bytes => new(bytes, length);

        public bool MentionsMpi => Bytes.IndexOf("MPI_Comm"u8) >= 0 || Bytes.IndexOf("mpi.h"u8) >= 0;

        /// <summary>A file that is not UTF-8 is taken as Latin-1.</summary>
        public int Characters(ReadOnlySpan<byte> text) => _isMultiByte ? Encoding.UTF8.GetCharCount(text) : text.Length;
    }
}
