using SessionExtract.Evaluation.Models;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>What the files hold, by their numbers: what the user has given, or else anything.</summary>
internal sealed class Files
{
    /// <summary>The number of what differs by rank and by time, and is not followed: <c>/proc</c>, a pipe.</summary>
    public const long Unknown = 0;

    /// <summary>The number of a source of random bytes.</summary>
    public const long Random = -1;

    /// <summary>The number of the standard input that the user has given.</summary>
    public const long GivenInput = -2;

    /// <summary>The number of a file that holds nothing.</summary>
    public const long Empty = -3;

    /// <summary>The least number of a file that is approximated, which keeps those apart from the known ones.</summary>
    public const long FirstUnknown = 1L << 32;

    // Steps of this size keep different histories of reads apart, and a loop can still count them.
    private const int LeastStep = 1 << 20;

    private readonly Dictionary<string, long> _steps = [];
    private readonly Dictionary<Term, FileReadings> _readings = [];
    private readonly Dictionary<(Term File, Term History, Term Offset), (string Manner, Term Path)> _taken = [];
    private readonly FileReadings _ofAll = new(null);
    private TextNumbers? _names;
    private GivenFiles? _given;
    private SourceSpan _origin = SourceSpan.None;

    /// <summary>Whether the user has given the folder that the program runs in.</summary>
    public bool AreGiven => _given?.Find is not null;

    /// <summary>What <c>stat</c> and <c>access</c> find.</summary>
    public OpenText Properties => field ??= NewText(SymbolKind.Approximation);

    private OpenText Inputs => field ??= NewText(SymbolKind.Input);

    // A given file is no input, even where the position in it has been lost.
    private OpenText Unfollowed => field ??= NewText(SymbolKind.Approximation);

    public static Files Of(Invocation call)
    {
        Files files = call.StateOf<Files>();
        if (files._names is null)
        {
            (files._names, files._given) = (call.StateOf<TextNumbers>(), call.Setting.Options.Files);
            files._origin = call.Source.Span;
        }

        return files;
    }

    /// <summary>Null if the user has not said what the file holds.</summary>
    public GivenFile? Given(Term number) =>
        number switch
        {
            { IsInt: false } => null,
            { Value: Empty } => new GivenFile(""),
            { Value: GivenInput } => new GivenFile(_given!.StandardInput),
            _ => _names!.TextOf(number.Value) is { } name ? _given?.Find?.Invoke(name) : null,
        };

    /// <summary>The texts in a file. Their key is its number, and the history of reads that leads to them.</summary>
    public OpenText Contents(Term number) =>
        Given(number) is not null || (!number.IsInt && (AreGiven || number.Min < 0)) ? Unfollowed : Inputs;

    /// <summary>How far a read in some manner moves the history on.</summary>
    public long StepOf(string manner)
    {
        uint mixed = unchecked((uint)(_steps.Count + 1) * 2654435761);
        mixed = unchecked((mixed ^ (mixed >> 15)) * 2246822519);
        _steps.TryAdd(manner, LeastStep + (mixed >> 12));
        return _steps[manner];
    }

    /// <summary>Notes a read. Where two ways of reading one file part, the same bytes get unrelated unknowns.</summary>
    public void NoteRead(Term number, Term history, Term offset, string manner, Term path)
    {
        _taken.TryAdd((number, history, offset), (manner, path));
        (string Manner, Term Path) first = _taken[(number, history, offset)];
        bool exclude = !path.IsRanked && Term.And(path, first.Path) == Term.False;
        if (history.IsRanked || (first.Manner != manner && !exclude))
        {
            ReadingsOf(number).Overlap = true;
        }
    }

    private FileReadings ReadingsOf(Term number) =>
        !number.IsInt ? _ofAll : _readings.GetValueOrDefault(number) ?? (_readings[number] = new FileReadings(_ofAll));

    private OpenText NewText(SymbolKind kind) =>
        new("a file", kind, _origin)
        {
            Naming = key => _names!.NameOf(key[0]) ?? (key[0].Value == GivenInput ? "stdin" : "a file"),
            File = key => ReadingsOf(key[0]),
        };
}
