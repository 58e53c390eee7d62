using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>Something that is read off a text, such as the number that it spells.</summary>
/// <param name="Pattern">Its name, with <c>{0}</c> for that of the text.</param>
/// <param name="Type">The type of its values.</param>
internal sealed record Reading(string Pattern, Scalar Type)
{
    public static Reading Character { get; } = new("{0}", Scalar.I8) { Aspect = ArgumentAspect.Character };

    public long Min { get; init; } = long.MinValue;

    public long Max { get; init; } = long.MaxValue;

    public ArgumentAspect Aspect { get; init; } = ArgumentAspect.Other;

    /// <summary>Whether it is so bound up with other readings that it cannot count as an input of its own.</summary>
    public bool IsDependent { get; init; }
}

/// <summary>
/// A family of texts that are not known: the program's arguments, the lines of its files. A text is picked by a key,
/// and each reading of it is one term wherever it occurs. The arguments of these terms are the key and a position in
/// the text.
/// </summary>
internal sealed class OpenText(string name, SymbolKind kind, SourceSpan origin) : ISymbolMeaning
{
    private readonly Dictionary<Reading, Symbol> _general = [];
    private readonly Dictionary<string, Symbol> _particular = [];

    public string Name => name;

    /// <summary>Names the text with a known key.</summary>
    public Func<Term[], string>? Naming { get; init; }

    /// <summary>Whether the key is an index in <c>argv</c>.</summary>
    public bool IsArguments { get; init; }

    /// <summary>A new object with a text of which nothing is known.</summary>
    public static Term Allocate(Invocation call, string name, bool ranked) =>
        Allocation.Allocate(call, null, Layer(call, name, SymbolKind.Approximation, ranked), ranked);

    /// <summary>A text that belongs to this occurrence of a call.</summary>
    public static Layer Layer(Invocation call, string name, SymbolKind kind, bool ranked) =>
        new OpenText(name, kind, call.Source.Span).Layer(
            ranked ? [Term.Rank, .. call.Paths.Scope.Counters] : call.Paths.Scope.Counters
        );

    public Layer Layer(Term[] key) => Text.Layer(position => Read(Reading.Character, [.. key, position]));

    public Term Read(Reading reading, Term[] place)
    {
        if (!_general.TryGetValue(reading, out Symbol? symbol))
        {
            _general[reading] = symbol = NewSymbol(reading, name, null, args =>
                Array.TrueForAll(args, arg => arg.IsInt) ? Particular(reading, args) : null
            );
        }

        return Term.Apply(symbol, place);
    }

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
                : $"{text} + {position}";
            ArgumentPart? part =
                IsArguments
                    ? new ArgumentPart(reading.Aspect, (int)Math.Clamp(place[0].Value, 0, int.MaxValue), (int)position)
                : reading.Aspect == ArgumentAspect.Other ? null
                : new ArgumentPart(reading.Aspect, 0, (int)position)
                {
                    Elsewhere = (this, string.Join(' ', place[..^1].Select(each => each.Value))),
                };
            _particular[key] = symbol = NewSymbol(reading, text, part, null);
        }

        return Term.Apply(symbol);
    }

    private Symbol NewSymbol(Reading reading, string text, ArgumentPart? part, Func<Term[], Term?>? fold)
    {
        (long min, long max) = Bounds.Of(reading.Type);
        return new Symbol(
            reading.IsDependent ? SymbolKind.Approximation : kind,
            reading.Pattern.Replace("{0}", text, StringComparison.Ordinal)
        )
        {
            Min = Math.Max(min, reading.Min),
            Max = Math.Min(max, reading.Max),
            IsReal = reading.Type.IsFloat,
            Origin = origin,
            Fold = fold,
            Family = _general.GetValueOrDefault(reading)!,
            Meaning =
                fold is not null && reading == Reading.Character
                    ? this
                    : (ISymbolMeaning?)part ?? (IsArguments ? new ArgumentPart(ArgumentAspect.Other) : null),
        };
    }
}
