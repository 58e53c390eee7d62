using System.Text;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>
/// What one format prints for values that are open, such as <c>"part%d.txt"</c> for the rank. All that is read off it
/// is a function of those values, so equal values give equal texts, and it is computed once they are known.
/// A key is the room for the text, and then for each directive its number, or a string's number and its length.
/// </summary>
/// <param name="pieces">The format. Known values have become text.</param>
/// <param name="strings">Gives the string with a number; null if some string may have none.</param>
/// <param name="origin">Where it is first printed.</param>
internal sealed class FormattedText(FormatPiece[] pieces, Func<long, string?>? strings, SourceSpan origin) : ITextFamily
{
    private readonly Dictionary<Reading, Symbol> _symbols = [];
    private readonly Dictionary<FormatPiece, Symbol> _lengths = [];
    private readonly bool _alwaysSpells = strings is not null && Array.TrueForAll(pieces, each => each.AlwaysSpells);
    private Symbol? _rest;

    /// <summary>How each of the texts starts.</summary>
    public string Start { get; } = string.Concat(pieces.TakeWhile(each => each.IsText).Select(TextOf));

    /// <summary>How each of the texts ends.</summary>
    public string End { get; } =
        string.Concat(Enumerable.Reverse(pieces).TakeWhile(each => each.IsText).Reverse().Select(TextOf));

    /// <summary>The format, in quotes.</summary>
    public string Name { get; } =
        (
            $"\"{string.Concat(pieces.Select(each => each.IsText ? TextOf(each) : $"%{each.Directive.Letter}"))}" + "\""
        ).ReplaceLineEndings("\\n");

    /// <summary>The length of the whole text, whatever room there is.</summary>
    public Term Length(Term[] key)
    {
        (Term total, int at) = (0, 1);
        foreach (FormatPiece piece in pieces)
        {
            if (piece.Directive.Letter == 's')
            {
                total += piece.LengthOfString(key[at + 1]);
                at += 2;
            }
            else
            {
                total += piece.IsText ? TextOf(piece).Length : LengthOfNumber(piece, key[at++]);
            }
        }

        return total;
    }

    public Term Read(Reading reading, Term[] place, Func<string, Term>? known = null)
    {
        bool mayHoldZero = Array.Exists(pieces, each => each.Directive.Letter == 'c');
        if (reading.Aspect == ArgumentAspect.Length && place[^1] == Term.Zero && !mayHoldZero)
        {
            return place[0].IsInt && place[0].Value >= ProgramArguments.Spacing
                ? Length(place)
                : Term.Least(Length(place), place[0] - 1);
        }

        reading = reading with { Label = null };
        if (!_symbols.TryGetValue(reading, out Symbol? symbol))
        {
            bool isCharacter = reading == Reading.Character;
            bool isComputed = _alwaysSpells && (isCharacter || known is not null);
            (long min, long max) = Bounds.Of(reading.Type);
            _symbols[reading] = symbol = new Symbol(
                isComputed ? SymbolKind.Function : SymbolKind.Approximation,
                reading.NameFor(Name)
            )
            {
                Min = Math.Max(min, reading.Min),
                Max = Math.Min(max, reading.Max),
                IsReal = reading.Type.IsFloat,
                Origin = origin,
                Meaning = this,
                Fold = args => isCharacter ? Character(args) : Compute(args, known),
            };
        }

        return Term.Apply(symbol, place);
    }

    private static string TextOf(FormatPiece piece) => piece.Directive.Text;

    private Term LengthOfNumber(FormatPiece piece, Term value)
    {
        if (!value.Has(Traits.Approximate) && piece.LengthOfNumber(value) is { } formula)
        {
            return formula;
        }

        if (!_lengths.TryGetValue(piece, out Symbol? symbol))
        {
            int longest = piece.Directive.IsReal ? LibraryLimits.LongestReal : LibraryLimits.LongestInteger;
            _lengths[piece] = symbol = new Symbol(SymbolKind.Approximation, $"the length of a number in {Name}")
            {
                Min = Math.Max(Math.Abs(piece.Width), 1),
                Max = Math.Max(Math.Abs(piece.Width), longest + Math.Max(piece.Precision, 0)),
                Origin = origin,
                Fold = args => piece.Spell(args[0]) is { } text ? Term.Int(text.Length) : null,
            };
        }

        return Term.Apply(symbol, value);
    }

    private Term? Character(Term[] place)
    {
        if (place[^1] is not { IsInt: true, Value: var at })
        {
            return null;
        }

        string? text = at >= 0 && at < Start.Length && at < place[0].Min - 1 ? Start : Spell(place);
        if (text is null)
        {
            return null;
        }

        if (at >= 0 && at <= text.Length)
        {
            return unchecked((sbyte)text.ElementAtOrDefault((int)at));
        }

        _rest ??= new Symbol(SymbolKind.Approximation, $"what follows {Name}")
        {
            Min = sbyte.MinValue,
            Max = sbyte.MaxValue,
            Origin = origin,
        };
        return Term.Apply(_rest, place);
    }

    private Term? Compute(Term[] place, Func<string, Term>? known) =>
        known is not null && place[^1] is { IsInt: true, Value: var at } && Spell(place) is { } text
            ? known(text[(int)Math.Clamp(at, 0, text.Length)..].Split('\0')[0])
            : null;

    private string? Spell(Term[] key)
    {
        if (key[0] is not { IsInt: true, Value: var room })
        {
            return null;
        }

        var text = new StringBuilder();
        int at = 1;
        foreach (FormatPiece piece in pieces)
        {
            string? part;
            if (piece.Directive.Letter == 's')
            {
                part = key[at].IsInt && strings?.Invoke(key[at].Value) is { } word ? piece.Spell(word) : null;
                at += 2;
            }
            else
            {
                part = piece.IsText ? TextOf(piece) : piece.Spell(key[at++]);
            }

            if (part is null)
            {
                return null;
            }

            text.Append(part);
        }

        return text.ToString(0, room > text.Length || room < 0 ? text.Length : (int)Math.Max(room - 1, 0));
    }
}
