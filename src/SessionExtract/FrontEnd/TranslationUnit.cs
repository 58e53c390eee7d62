using System.Runtime.InteropServices;
using ClangSharp.Interop;

namespace SessionExtract.FrontEnd;

/// <summary>One parsed file. Clang drops code that it cannot parse, so one with an <see cref="Error"/> must not be lowered.</summary>
internal sealed unsafe class TranslationUnit : IDisposable
{
    private const string ImplicitCall = "-Wimplicit-function-declaration";

    private readonly CXIndex _index = CXIndex.Create();
    private readonly CXTranslationUnit _handle;

    /// <param name="source">The file.</param>
    /// <param name="options">Clang's whole command line.</param>
    /// <param name="replacements">Texts to read in place of files.</param>
    public TranslationUnit(SourceText source, IEnumerable<string> options, IEnumerable<SourceText> replacements)
    {
        Source = source;
        string path = source.Path.StartsWith('-') ? "./" + source.Path : source.Path;
        _handle = Parse(_index, [.. options, ImplicitCall], [source with { Path = path }, .. replacements]);
        Spans = new SpanMap(_handle, path, source.Path);
        if (_handle.Handle == 0)
        {
            Error = $"{source.Path}: error: cannot be compiled with the flags '{string.Join(' ', source.Flags)}'";
            return;
        }

        ReadDiagnostics();
        foreach (CXCursor cursor in _handle.Cursor.Definitions())
        {
            if (Symbol.Of(cursor, this) is { } symbol)
            {
                Symbols.Add(symbol);
            }
        }
    }

    public SourceText Source { get; }

    public SpanMap Spans { get; }

    /// <summary>What it defines at file scope, in order.</summary>
    public List<Symbol> Symbols { get; } = [];

    /// <summary>The first error, ready to print.</summary>
    public string? Error { get; private set; }

    /// <summary>The bare text of every error.</summary>
    public List<string> Complaints { get; } = [];

    public List<string> MissingHeaders { get; } = [];

    /// <summary>The functions that it calls without a declaration.</summary>
    public List<string> Undeclared { get; } = [];

    public void Dispose()
    {
        _handle.Dispose();
        _index.Dispose();
    }

    private static CXTranslationUnit Parse(CXIndex index, string[] options, SourceText[] texts)
    {
        List<nint> owned = [];
        var files = new CXUnsavedFile[BuiltinHeaders.Files.Length + texts.Length];
        BuiltinHeaders.Files.CopyTo(files, texts.Length);
        for (int i = 0; i < texts.Length; i++)
        {
            nint contents = Own(Marshal.AllocCoTaskMem(texts[i].Bytes.Length + 1));
            Marshal.Copy(texts[i].Bytes, 0, contents, texts[i].Bytes.Length);
            files[i].Filename = (sbyte*)Own(Marshal.StringToCoTaskMemUTF8(texts[i].Path));
            files[i].Contents = (sbyte*)contents;
            files[i].Length = (nuint)texts[i].Bytes.Length;
        }

        sbyte** arguments = stackalloc sbyte*[options.Length];
        for (int i = 0; i < options.Length; i++)
        {
            arguments[i] = (sbyte*)Own(Marshal.StringToCoTaskMemUTF8(options[i]));
        }

        CXTranslationUnitImpl* unit = null;
        fixed (CXUnsavedFile* unsaved = files)
        {
            const uint keepGoing = (uint)CXTranslationUnit_Flags.CXTranslationUnit_KeepGoing;
            _ = clang.parseTranslationUnit2(index, files[0].Filename, arguments, options.Length, unsaved, (uint)files.Length, keepGoing, &unit);
        }

        owned.ForEach(Marshal.FreeCoTaskMem);
        return unit;

        nint Own(nint memory)
        {
            owned.Add(memory);
            return memory;
        }
    }

    private static string Quoted(string message) => message.Split('\'') is [_, var name, ..] ? name : "";

    private void ReadDiagnostics()
    {
        string? firstMissing = null;
        for (uint i = 0, count = _handle.NumDiagnostics; i < count; i++)
        {
            using CXDiagnostic diagnostic = _handle.GetDiagnostic(i);
            string message = diagnostic.Spelling.Take();
            if (diagnostic.Severity < CXDiagnosticSeverity.CXDiagnostic_Error)
            {
                if (diagnostic.GetOption(out CXString disable).Take() == ImplicitCall)
                {
                    Undeclared.Add(Quoted(message));
                }

                disable.Dispose();
            }
            else if (message.EndsWith("' file not found", StringComparison.Ordinal))
            {
                MissingHeaders.Add(Quoted(message));
                firstMissing ??= $"{Where(diagnostic)}: error: {message}";
            }
            else if (!message.Contains("file not found with <angled> include", StringComparison.Ordinal))
            {
                Complaints.Add(message);
                Error ??= firstMissing is null
                    ? $"{Where(diagnostic)}: error: {message}"
                    : $"{firstMissing}\n{Where(diagnostic)}: note: without it: {message}\nhelp: name its directory with -I";
            }
        }
    }

    private string Where(CXDiagnostic diagnostic) =>
        Spans.At(diagnostic.Location) is { Line: > 0 } span ? span.ToString() : Source.Path;
}
