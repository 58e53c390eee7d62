using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using ClangSharp.Interop;
using SessionExtract.Findings;

namespace SessionExtract.FrontEnd;

/// <summary>An error that Clang reported.</summary>
/// <param name="IsLocal">Whether the parser kept its place, so that only the code around the error is lost.</param>
internal sealed record ClangError(string Message, CXSourceLocation Location, bool IsLocal)
{
    /// <summary>The first name that the message quotes.</summary>
    public string Subject => Message.Split('\'') is [_, var name, ..] ? name : "";
}

/// <summary>How a file is parsed.</summary>
/// <param name="Options">Clang's command line.</param>
/// <param name="Prelude">Declarations that are read before the file.</param>
/// <param name="RecordsMacros">Whether macro definitions and inclusions become cursors, which takes time.</param>
internal sealed record ParseSettings(ImmutableArray<string> Options, string Prelude = "", bool RecordsMacros = false);

/// <summary>
/// One parsed file. Clang drops code that it cannot parse, so no code that it complains of may be lowered.
/// </summary>
internal sealed unsafe class TranslationUnit : IDisposable
{
    public const string PreludePath = BuiltinHeaders.Root + "prelude.h";

    private const string ImplicitCall = "-Wimplicit-function-declaration";

    private readonly CXIndex _index = CXIndex.Create();
    private readonly CXTranslationUnit _handle;

    public TranslationUnit(SourceText source, ParseSettings settings)
    {
        (Source, Settings) = (source, settings);
        string path = source.Path.StartsWith('-') ? "./" + source.Path : source.Path;
        _handle = Parse(path);
        Spans = new SpanMap(_handle, path, source.Path);
        if (_handle.Handle == 0)
        {
            Errors.Add(
                new ClangError(
                    $"cannot be compiled with the flags '{string.Join(' ', source.Flags)}'",
                    default,
                    IsLocal: false
                )
            );
            return;
        }

        ReadDiagnostics();
        foreach (CXCursor cursor in IsCxx ? Root.NamespaceScopeDefinitions() : Root.FileScopeDefinitions())
        {
            if (Definition.Of(cursor, this) is { } definition)
            {
                Definitions.Add(definition);
            }
        }
    }

    public SourceText Source { get; }

    public ParseSettings Settings { get; }

    public bool IsCxx => Source.IsCxx;

    public SpanMap Spans { get; }

    public CXCursor Root => _handle.Cursor;

    /// <summary>What it defines at file scope, in order.</summary>
    public List<Definition> Definitions { get; } = [];

    /// <summary>Every error, but for headers that were not found.</summary>
    public List<ClangError> Errors { get; } = [];

    /// <summary>The headers that were not found; each is a error's subject.</summary>
    public List<ClangError> MissingHeaders { get; } = [];

    /// <summary>The functions that it calls without a declaration.</summary>
    public List<string> Undeclared { get; } = [];

    /// <summary>The first error, with its likely cause.</summary>
    public InputException? Refusal =>
        (Errors, MissingHeaders) switch
        {
            ([var first, ..], []) => Refuse(first, first.Message),
            ([var first, ..], [var header, ..]) => Refuse(
                header,
                $"{header.Message}\n{Where(first)}: note: without it: {first.Message}\nhelp: {HeaderGaps.Help}"
            ),
            _ => null,
        };

    /// <summary>What a declaration is linked by. Only what other files can name needs mangling.</summary>
    public string LinkNameOf(CXCursor declaration) =>
        IsCxx && declaration.IsExternal() && !declaration.IsInvalidDeclaration
            ? declaration.Mangling.Take()
            : declaration.Text();

    public string ShownNameOf(CXCursor declaration) =>
        IsCxx && !declaration.IsLocalVarDecl ? declaration.FullName() : declaration.Text();

    /// <summary>Whether a <see cref="ParseCache"/> owns it, so that its users do not dispose of it.</summary>
    public bool IsKept { get; set; }

    public static TranslationUnit Of(SourceText source, ParseSettings settings) =>
        source.Cache?.Parse(source, settings) ?? new TranslationUnit(source, settings);

    public InputException Refuse(ClangError at, string message) =>
        new($"{Where(at)}: error: {message}") { Span = Spans.At(at.Location) };

    /// <summary>The file itself and all that it includes, but for our own headers.</summary>
    public List<string> ReadFiles()
    {
        List<nint> files = [];
        var handle = GCHandle.Alloc(files);
        if (_handle.Handle != 0)
        {
            clang.getInclusions(_handle, &Collect, (void*)GCHandle.ToIntPtr(handle));
        }

        handle.Free();
        return
        [
            .. files
                .Select(file => clang.getFileName((void*)file).Take())
                .Where(path => !BuiltinHeaders.Contains(path)),
        ];

        [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
        static void Collect(void* file, CXSourceLocation* stack, uint depth, void* list) =>
            ((List<nint>)GCHandle.FromIntPtr((nint)list).Target!).Add((nint)file);
    }

    public void Dispose()
    {
        if (IsKept)
        {
            return;
        }

        _handle.Dispose();
        _index.Dispose();
    }

    private CXTranslationUnit Parse(string path)
    {
        List<nint> owned = [];
        CXUnsavedFile[] files =
        [
            Unsaved(path, Source.Bytes),
            Unsaved(PreludePath, Encoding.UTF8.GetBytes(Settings.Prelude)),
            .. IsCxx ? BuiltinHeaders.ForCxx : BuiltinHeaders.ForC,
            .. Source
                .Cache?.Unsaved.Where(file => file.Key != Paths.Identity(Paths.Full(path)))
                .Select(file => Unsaved(file.Key, file.Value))
                ?? [],
        ];
        string[] options = ["-include" + PreludePath, .. Settings.Options, ImplicitCall];
        nint[] arguments = Array.ConvertAll(options, option => Own(Marshal.StringToCoTaskMemUTF8(option)));
        CXTranslationUnit_Flags flags =
            CXTranslationUnit_Flags.CXTranslationUnit_KeepGoing
            | (Settings.RecordsMacros ? CXTranslationUnit_Flags.CXTranslationUnit_DetailedPreprocessingRecord : 0);
        CXTranslationUnitImpl* unit = null;
        fixed (CXUnsavedFile* unsaved = files)
        fixed (nint* words = arguments)
        {
            _ = clang.parseTranslationUnit2(
                _index,
                files[0].Filename,
                (sbyte**)words,
                options.Length,
                unsaved,
                (uint)files.Length,
                (uint)flags,
                &unit
            );
        }

        owned.ForEach(Marshal.FreeCoTaskMem);
        return unit;

        CXUnsavedFile Unsaved(string name, byte[] bytes)
        {
            nint contents = Own(Marshal.AllocCoTaskMem(bytes.Length + 1));
            Marshal.Copy(bytes, 0, contents, bytes.Length);
            return new()
            {
                Filename = (sbyte*)Own(Marshal.StringToCoTaskMemUTF8(name)),
                Contents = (sbyte*)contents,
                Length = (nuint)bytes.Length,
            };
        }

        nint Own(nint memory)
        {
            owned.Add(memory);
            return memory;
        }
    }

    private void ReadDiagnostics()
    {
        // Asking the unit for each diagnostic in turn would be quadratic.
        using CXDiagnosticSet diagnostics = _handle.DiagnosticSet;
        for (uint i = 0, count = diagnostics.NumDiagnostics; i < count; i++)
        {
            using CXDiagnostic diagnostic = diagnostics.GetDiagnostic(i);
            var error = new ClangError(
                diagnostic.Spelling.Take(),
                diagnostic.Location,
                diagnostic.CategoryText.Take() == "Semantic Issue"
            );
            if (diagnostic.Severity < CXDiagnosticSeverity.CXDiagnostic_Error)
            {
                if (diagnostic.GetOption(out CXString disable).Take() == ImplicitCall)
                {
                    Undeclared.Add(error.Subject);
                }

                disable.Dispose();
            }
            else if (error.Message.EndsWith("' file not found", StringComparison.Ordinal))
            {
                MissingHeaders.Add(error);
            }
            else if (!error.Message.Contains("file not found with <angled> include", StringComparison.Ordinal))
            {
                Errors.Add(error);
            }
        }
    }

    private string Where(ClangError error) =>
        Spans.At(error.Location) is { Line: > 0 } span ? span.ToString() : Source.Path;
}
