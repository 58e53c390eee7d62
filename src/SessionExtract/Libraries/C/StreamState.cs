using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>What one call reads from a stream whose contents are open.</summary>
internal sealed record Portion(OpenText Text, Term[] Key, Term Offset)
{
    public bool IsRanked => Offset.IsRanked || Array.Exists(Key, each => each.IsRanked);

    public Layer Characters => Text.Layer(Key, Offset);

    public Term Read(Reading reading, Term? at = null) => Text.Read(reading, [.. Key, Offset + (at ?? 0)]);
}

/// <summary>What a read of known text gives, and how far it gets.</summary>
/// <param name="Result">The result of the call.</param>
/// <param name="End">The position after it.</param>
/// <param name="MeetsEnd">Whether it tried to read past the end.</param>
internal sealed record KnownRead(Term Result, int End, bool MeetsEnd);

/// <summary>
/// A <c>FILE</c>: the number of its file, and a position in that. A line or a word takes an unknown number of bytes, so
/// the position has two parts: a history that sums up such reads, and an offset for the bytes that can be counted.
/// </summary>
internal sealed class StreamState(Invocation call, Term stream)
{
    private const int FileAt = 0;
    private const int HistoryAt = 8;
    private const int OffsetAt = 16;
    private const int EndedAt = 24;

    private readonly Files _files = Files.Of(call);

    public Term File
    {
        get => call.Load(stream + FileAt, Scalar.I64);
        set => call.Memory.Store(stream + FileAt, Scalar.I64, value);
    }

    public Term History
    {
        get => call.Load(stream + HistoryAt, Scalar.I64);
        set => call.Memory.Store(stream + HistoryAt, Scalar.I64, value);
    }

    public Term Offset
    {
        get => call.Load(stream + OffsetAt, Scalar.I64);
        set => call.Memory.Store(stream + OffsetAt, Scalar.I64, value);
    }

    /// <summary>What <c>feof</c> gives. It is kept for given files only.</summary>
    public Term HasEnded
    {
        get => call.Load(stream + EndedAt, Scalar.I64);
        set => call.Memory.Store(stream + EndedAt, Scalar.I64, value);
    }

    /// <summary>Does a call's work: on the text and a position if both are known, and otherwise in the open.</summary>
    public Term Use(Func<string, int, KnownRead> known, Func<Term> open)
    {
        Term file = File;
        if (call.Setting.Options.Files is null || History != Term.Zero || file.Alternatives() is not { } files)
        {
            return open();
        }

        var results = new List<Case>();
        foreach ((Term isFile, Term number) in files)
        {
            call.Paths.If(isFile, () => results.Add(new Case(isFile, Use(number, known, open))));
        }

        return results.Count == 0 ? Term.Zero : Case.Join(results, each => each);
    }

    /// <summary>What lies at the position, for a call that does not move on.</summary>
    public Portion Peek()
    {
        Term file = File;
        if (Term.Or(Term.Equal(file, Files.Unknown), Term.Equal(file, Files.Random)) == Term.False)
        {
            return new Portion(_files.Contents(file), [file, History], Offset);
        }

        bool isStandard = stream == Streams.StandardInputAtStart(call);
        var text = new OpenText(
            isStandard ? "stdin"
                : file == Term.Int(Files.Random) ? "a random device"
                : "a stream",
            (isStandard && file == Term.Zero) || file == Term.Int(Files.Random)
                ? SymbolKind.Input
                : SymbolKind.Approximation,
            call.Source.Span
        )
        {
            IsChance = file == Term.Int(Files.Random),
        };
        return new Portion(text, [Term.Rank, .. call.Paths.Scope.Counters], 0);
    }

    /// <summary>Reads a known number of bytes.</summary>
    public Portion Take(string manner, Term bytes)
    {
        Portion portion = Start(manner);
        if (portion.Text.File is not null)
        {
            Offset += bytes;
        }

        return portion;
    }

    /// <summary>Reads as far as the text itself decides, in the way that <paramref name="manner"/> names.</summary>
    public Portion Take(string manner)
    {
        Portion portion = Start(manner);
        if (portion.Text.File is not null)
        {
            History += _files.StepOf(manner);
        }

        return portion;
    }

    private Portion Start(string manner)
    {
        Portion portion = Peek();
        if (portion.Text.File is not null)
        {
            _files.NoteRead(portion.Key[0], portion.Key[1], portion.Offset, manner, call.Paths.Path);
        }

        return portion;
    }

    private Term Use(Term number, Func<string, int, KnownRead> known, Func<Term> open)
    {
        if (_files.Given(number)?.Text is not { } text)
        {
            return open();
        }

        if (Offset.Alternatives() is not { } offsets || !Array.TrueForAll(offsets, each => each.Value.IsInt))
        {
            // This names what keeps the position open, so that a later evaluation can do better.
            Term offset = Offset;
            History = call.Approximations("the position in a file", offset.IsRanked, offset).Value(Scalar.U32) + 1;
            return open();
        }

        var results = new List<Case>();
        foreach ((Term isHere, Term offset) in offsets)
        {
            call.Paths.If(isHere, () =>
            {
                int start = (int)Math.Clamp(offset.Value, 0, text.Length);
                KnownRead read = known(text, start);
                if (read.End != start)
                {
                    Offset = read.End;
                }

                if (read.MeetsEnd)
                {
                    HasEnded = 1;
                }

                results.Add(new Case(isHere, read.Result));
            });
        }

        return results.Count == 0 ? Term.Zero : Case.Join(results, each => each);
    }
}
