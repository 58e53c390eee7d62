using SessionExtract.Evaluation.Models;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>Whether two names are those of one file.</summary>
internal enum Sameness
{
    Different,

    /// <summary>They come from unrelated texts, such as two arguments.</summary>
    Unrelated,

    /// <summary>They are equal, or are made in the same way.</summary>
    Likely,
}

/// <summary>One thing that the name of a file may be.</summary>
/// <param name="Number">Its number among the <see cref="TextNumbers"/>.</param>
/// <param name="Start">How it starts; all of it, if it is known.</param>
/// <param name="End">How it ends.</param>
/// <param name="Source">What it is made from: null if it is known, or else a format, an input or an address.</param>
/// <param name="Label">What a report calls it.</param>
internal sealed record FileName(Term Number, string Start, string End, object? Source, string Label)
{
    private static readonly string[] s_ownFolders = ["/dev/", "/proc/", "/sys/"];

    public string? Known => Source is null ? Start : null;

    /// <summary>Whether each process, or each machine, has its own, whose contents also change with time.</summary>
    public bool IsOwn => Array.Exists(s_ownFolders, folder => Start.StartsWith(folder, StringComparison.Ordinal));

    /// <summary>The files that a command may change.</summary>
    public static FileName OfCommand { get; } = new(Term.Zero, "", "", new object(), "what a command writes");

    public static List<(Term Guard, FileName Name)> Of(Invocation call, Term pointer)
    {
        var text = new CString(call, pointer);
        return text.Alternatives.ConvertAll(each => (each.Guard, Of(call, text, each)));
    }

    public Sameness Compare(FileName other)
    {
        if (Known is not null && other.Known is not null)
        {
            return Known == other.Known ? Sameness.Likely : Sameness.Different;
        }

        if (!MayStartAndEndLike(other) || !Fits(other) || !other.Fits(this))
        {
            return Sameness.Different;
        }

        bool isInstance =
            (Known ?? other.Known) is not null
            && (Source ?? other.Source) is FormattedText
            && Math.Min(Start.Length, other.Start.Length) > 0;
        return isInstance || Source == other.Source ? Sameness.Likely : Sameness.Unrelated;
    }

    private static FileName Of(Invocation call, CString text, PossibleText wording)
    {
        TextNumbers numbers = call.StateOf<TextNumbers>();
        string start = wording.Text;
        while (start.StartsWith("./", StringComparison.Ordinal))
        {
            start = start[2..];
        }

        if (wording.IsKnown)
        {
            return new FileName(numbers.Of(start), start, start, null, $"\"{start}\"");
        }

        Term number = numbers.Of(text, wording);
        if (text.Original(wording) is (FormattedText format, _))
        {
            return new FileName(number, start, format.End, format, format.Name);
        }

        string? label = numbers.NameOf(number);
        return new FileName(
            number,
            start,
            "",
            label is null ? text.Address : number,
            label ?? $"named at {call.Source.Span}"
        );
    }

    private static bool Overlap(string one, string other, Func<string, string, bool> holds) =>
        holds(one, other) || holds(other, one);

    private bool MayStartAndEndLike(FileName other) =>
        Overlap(Start, other.Start, (a, b) => a.StartsWith(b, StringComparison.Ordinal))
        && Overlap(End, other.End, (a, b) => a.EndsWith(b, StringComparison.Ordinal));

    // A known name has nothing more to it.
    private bool Fits(FileName other) =>
        Known is null || Known.Length >= Math.Max(other.Start.Length, other.End.Length);
}
