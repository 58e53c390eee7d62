using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>Something that is read off a text, such as the number that it spells.</summary>
/// <param name="Pattern">What tells it from other readings, and its name, with <c>{0}</c> for that of the text.</param>
/// <param name="Type">The type of its values.</param>
internal sealed record Reading(string Pattern, Scalar Type)
{
    public static Reading Character { get; } = new("{0}", Scalar.I8) { Aspect = ArgumentAspect.Character };

    public static Reading Length { get; } =
        new("strlen({0})", Scalar.I64)
        {
            Min = 0,
            Max = int.MaxValue,
            Aspect = ArgumentAspect.Length,
            IsDependent = true,
        };

    public long Min { get; init; } = long.MinValue;

    public long Max { get; init; } = long.MaxValue;

    public ArgumentAspect Aspect { get; init; } = ArgumentAspect.Other;

    /// <summary>Whether it is so bound up with other readings that it cannot count as an input of its own.</summary>
    public bool IsDependent { get; init; }

    /// <summary>A name in the words of the call at hand, where several calls make the same reading.</summary>
    public string? Label { get; init; }

    public string NameFor(string text) => (Label ?? Pattern).Replace("{0}", text, StringComparison.Ordinal);
}

/// <summary>
/// A family of texts that are not known: the program's arguments, the lines of its files. A text is picked by a key,
/// and each reading of it is one term wherever it occurs. The arguments of these terms are the key and a position in
/// the text.
/// </summary>
internal sealed class OpenText(string name, SymbolKind kind, SourceSpan origin) : ITextFamily, IEndsAtZero
{
    private readonly Dictionary<Reading, Symbol> _general = [];
    private readonly Dictionary<string, Symbol> _particular = [];

    public string Name => name;

    /// <summary>Names the text with a known key.</summary>
    public Func<Term[], string>? Naming { get; init; }

    /// <summary>Whether the key is an index in <c>argv</c>.</summary>
    public bool IsArguments { get; init; }

    /// <summary>Whether the values are drawn by chance, so that no user can keep them within bounds.</summary>
    public bool IsChance { get; init; }

    /// <summary>If the texts are parts of files, finds what is known of how a key's file is read.</summary>
    public Func<Term[], FileReadings>? File { get; init; }

    /// <summary>A new object with a text of which nothing is known.</summary>
    public static Term Allocate(Invocation call, string name, bool ranked) =>
        Allocation.Allocate(call, null, Layer(call, name, SymbolKind.Approximation, ranked), ranked);

    /// <summary>A text that belongs to this occurrence of a call.</summary>
    public static Layer Layer(Invocation call, string name, SymbolKind kind, bool ranked) =>
        new OpenText(name, kind, call.Source.Span).Layer(
            ranked ? [Term.Rank, .. call.Paths.Scope.Counters] : call.Paths.Scope.Counters
        );

    public Layer Layer(Term[] key, Term? start = null) =>
        Text.Layer(position => Read(Reading.Character, [.. key, (start ?? 0) + position]));

    public Term Read(Reading reading, Term[] place, Func<string, Term>? known = null)
    {
        Reading plain = reading with { Label = null };
        if (!_general.TryGetValue(plain, out Symbol? symbol))
        {
            _general[plain] = symbol = NewSymbol(General(plain), name, null, null);
        }

        return AreKnown(place) ? Particular(reading, place) : Term.Apply(symbol, place);
    }

    public Term? LengthFrom(Term[] place) => IsArguments && AreKnown(place) ? Read(Reading.Length, place) : null;

    private static bool AreKnown(Term[] place) => Array.TrueForAll(place, each => each.IsInt);

    private Reading General(Reading reading) =>
        File is not null && reading.Aspect == ArgumentAspect.Number
            ? reading with
            {
                Label = "a number in {0}",
            }
            : reading;

    // A symbol of its own lets each value go by the name of the variable that first holds it.
    private Term Particular(Reading reading, Term[] place)
    {
        long position = place[^1].Value;
        if (IsArguments && position is < 0 or >= ProgramArguments.Spacing)
        {
            long within = position & (ProgramArguments.Spacing - 1);
            return Particular(reading, [place[0] + ((position - within) / ProgramArguments.Spacing), within]);
        }

        string key = $"{reading.Pattern} {string.Join(' ', place.Select(each => each.Value))}";
        if (!_particular.TryGetValue(key, out Symbol? symbol))
        {
            string text = Naming?.Invoke(place) ?? name;
            text =
                reading == Reading.Character ? $"{text}[{position}]"
                : position == 0 ? text
                : position < 0 ? $"{text}, {-position} bytes before its end"
                : $"{text} + {position}";
            _particular[key] = symbol = NewSymbol(reading, text, PartAt(reading, place), place);
        }

        return Term.Apply(symbol);
    }

    private ArgumentPart? PartAt(Reading reading, Term[] place)
    {
        int position = int.CreateSaturating(place[^1].Value);
        if (IsArguments)
        {
            return new ArgumentPart(reading.Aspect, int.CreateSaturating(Math.Max(place[0].Value, 0)), position);
        }

        return reading.Aspect == ArgumentAspect.Other && File is null
            ? null
            : new ArgumentPart(reading.Aspect, 0, position)
            {
                Elsewhere = (this, string.Join(' ', place[..^1].Select(each => each.Value))),
                File = File?.Invoke(place),
            };
    }

    private Symbol NewSymbol(Reading reading, string text, ArgumentPart? part, Term[]? place)
    {
        (long min, long max) = Bounds.Of(reading.Type);

        // A witness holds the length of an argument against all else that is read from it.
        bool isFree = !reading.IsDependent || (IsArguments && part?.Aspect == ArgumentAspect.Length);
        return new Symbol(isFree ? kind : SymbolKind.Approximation, reading.NameFor(text))
        {
            Min = Math.Max(min, reading.Min),
            Max = Math.Min(
                IsArguments && reading.Aspect == ArgumentAspect.Length ? ProgramArguments.Spacing - 1 : max,
                reading.Max
            ),
            IsReal = reading.Type.IsFloat,
            IsChance = IsChance,
            Origin = origin,
            Fold = place is null ? args => AreKnown(args) ? Particular(reading, args) : null : null,
            Family = place is null ? null! : _general[reading with { Label = null }],
            Place = place,
            Meaning =
                place is null && reading == Reading.Character
                    ? this
                    : (ISymbolMeaning?)part ?? (IsArguments ? new ArgumentPart(ArgumentAspect.Other) : null),
        };
    }
}
