using System.Text;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.C;

/// <summary>
/// One thing that a string may say, and when. If it is not known, <paramref name="Text"/> is how it starts.
/// </summary>
internal sealed record PossibleText(Term Guard, string Text, bool IsKnown);

/// <summary>The string that a pointer points at, as it is when this is made.</summary>
internal sealed class CString
{
    private readonly Invocation _call;
    private readonly Filling _bytes;
    private readonly Term _path;
    private readonly long _limit;
    private Term? _anywhere;

    /// <param name="call">The call that reads it.</param>
    /// <param name="pointer">It is assumed not to be null.</param>
    /// <param name="limit">How many characters are read at most.</param>
    public CString(Invocation call, Term pointer, long limit = ProgramArguments.Spacing)
    {
        Case[] valid = Array.FindAll(pointer.Cases() ?? [], each => each.Value != Term.Zero);
        Address = valid.Length > 0 ? Case.Join(valid, each => each) : pointer;
        (_call, _bytes, _path, _limit) = (call, call.Memory.Snapshot(Address), call.Paths.Path, limit);
        call.Touches.Record(TouchKind.Read, Address, Math.Min(limit, 1), call.Source.Span);
    }

    public Term Address { get; }

    /// <summary>They exclude each other, and cover all cases.</summary>
    public List<PossibleText> Alternatives => field ??= Spell();

    public string? Known => Alternatives is [{ IsKnown: true } only] ? only.Text : null;

    public bool IsKnownInEachCase => Alternatives.TrueForAll(wording => wording.IsKnown);

    public bool IsRanked =>
        Address.IsRanked
        || Alternatives.Exists(wording => wording.Guard.IsRanked || (!wording.IsKnown && IsRankedFrom(wording)));

    public Term Length =>
        Map(
            known => known.Length,
            open => WithinObject(Read(open, Reading.Length with { Min = open.Text.Length }, known => known.Length))
        );

    /// <summary>Its characters, to be written elsewhere.</summary>
    public Filling Filling => new(_bytes.Value, IsRanked) { IsText = true };

    // A position that stands for all: what is read there shows what the whole text is made of.
    private Term Anywhere =>
        _anywhere ??= _call.StateOf<Readings>().Position(Math.Max(Math.Min(Room(Address) ?? _limit, _limit) - 2, 1));

    public Term this[Term position] => _bytes.Value(position, Scalar.I8)!;

    // A string ends within its object, even if what it holds was lost track of.
    private Term WithinObject(Term length) =>
        length.Has(Traits.Approximate) && Place.Of(Address) is [var place] && place.Room() is ({ } size, var offset)
            ? Term.Least(length, Term.Greatest(size - offset - 1, 0))
            : length;

    /// <summary>The size of the array of characters that starts at an address, if that is known.</summary>
    public static long? Room(Term address)
    {
        if (Place.Of(address) is not [{ Region: { } region, Offset: { IsInt: true, Value: >= 0 and var offset } }])
        {
            return null;
        }

        for (CType? type = region.Type; type is { Size: > 1 }; )
        {
            if (type is ArrayType { Element.Size: 1 })
            {
                return offset < type.Size ? type.Size - offset : null;
            }

            offset %= type.Size;
            Field? field = (type as RecordType)?.Fields.LastOrDefault(each => each.Offset <= offset);
            (type, offset) = (field?.Type ?? (type as ArrayType)?.Element, offset - (field?.Offset ?? 0));
            if (type is not { Size: > 1 })
            {
                return null;
            }
        }

        return offset == 0 && region.Size is { IsInt: true } size ? size.Value : null;
    }

    /// <summary>A value that is worked out for each wording.</summary>
    public Term Map(Func<string, Term> known, Func<PossibleText, Term> open) =>
        Case.Join(
            Alternatives.ConvertAll(each => new Case(each.Guard, each.IsKnown ? known(each.Text) : open(each))),
            each => each
        );

    /// <summary>As <see cref="Map"/>, for work that also writes memory.</summary>
    public Term Branch(Func<string, Term> known, Func<PossibleText, Term> open)
    {
        var results = new List<Case>();
        foreach (PossibleText wording in Alternatives)
        {
            _call.Paths.If(wording.Guard, () =>
                results.Add(new Case(wording.Guard, wording.IsKnown ? known(wording.Text) : open(wording)))
            );
        }

        return results.Count == 0 ? Term.Zero : Case.Join(results, each => each);
    }

    /// <summary>What is read off it, given how that is computed for a known text.</summary>
    public Term Read(Reading reading, Func<string, Term> known) => Map(known, open => Read(open, reading, known));

    /// <summary>
    /// The family of texts that a wording is an unchanged copy from, if it is one, and its place there.
    /// </summary>
    public (ITextFamily Family, Term[] Place)? Original(PossibleText wording)
    {
        Term place = Anywhere;
        return
            Choices(this[place], wording.Guard)
                is [{ Value: { Op: Op.Apply, Symbol.Meaning: ITextFamily text } character }]
            && (character.Args[^1] - place) is var start
            && !start.Mentions(place)
            && !character.Args[..^1].Any(key => key.Mentions(place))
            ? (text, [.. character.Args[..^1], start])
            : null;
    }

    /// <summary>
    /// What is read off a wording that is not known. For an unchanged copy of an open text, it is the same as for the
    /// original.
    /// </summary>
    public Term Read(PossibleText wording, Reading reading, Func<string, Term>? known = null)
    {
        if (Original(wording) is var (family, place))
        {
            return family.Read(reading, place, known);
        }

        string name = reading.NameFor("a string");
        Dictionary<(Reading, Term, string), Term> earlier = _call.StateOf<Readings>().Values;

        // The same characters give the same reading, as when a text is measured once for its room and once for its
        // count.
        (Reading, Term, string) key = (
            reading with
            {
                Label = null,
            },
            this[Anywhere].Given(wording.Guard),
            $"{wording.Text} {_call.Paths.Scope.Counters.LastOrDefault()?.Id}"
        );
        if (!earlier.TryGetValue(key, out Term? value))
        {
            earlier[key] = value = new Unknowns(
                _call.Paths.Scope,
                SymbolKind.Approximation,
                name,
                IsRankedFrom(wording),
                _call.Source.Span
            )
            {
                Imprecision = Imprecision.Of([Address, this[wording.Text.Length]], asIndex: true),
                Min = reading.Min,
                Max = reading.Max,
            }.Value(reading.Type);
        }

        return value;
    }

    // An unset tail does not count: the string is assumed to end before it.
    private bool IsRankedFrom(PossibleText wording) =>
        Choices(this[wording.Text.Length], wording.Guard)
            .Any(each => each.Value.IsRanked || Term.Restrict(each.Guard, wording.Guard).IsRanked)
        || (
            _bytes.IsRanked
            && Choices(this[Anywhere], wording.Guard)
                .Any(each => each.Value.IsRanked || Term.Restrict(each.Guard, wording.Guard).IsRanked)
        );

    private Case[] Choices(Term character, Term guard) =>
        [
            .. (character.Alternatives() ?? [new Case(Term.True, character)])
                .Select(each => each with { Guard = Term.And(guard, each.Guard) })
                .Where(each => Term.And(each.Guard, _path) != Term.False),
        ];

    private List<PossibleText> Spell()
    {
        var done = new List<PossibleText>();
        var waiting = new Stack<PossibleText>([new PossibleText(Term.True, "", IsKnown: false)]);
        while (waiting.TryPop(out PossibleText? start))
        {
            var text = new StringBuilder(start.Text);
            Term next;
            while ((next = text.Length < _limit ? this[text.Length] : 0) is { IsInt: true, Value: not 0 })
            {
                TermStore.Current.Spend(1);
                text.Append((char)(byte)next.Value);
            }

            Case[] choices = next.IsInt ? [new Case(start.Guard, next)] : Choices(next, start.Guard);
            if (choices.Length == 0 || done.Count + waiting.Count + choices.Length > LibraryLimits.MostSpellings)
            {
                return [new PossibleText(Term.True, "", IsKnown: false)];
            }

            foreach ((Term guard, Term value) in choices)
            {
                if (value is { IsInt: true, Value: not 0 })
                {
                    waiting.Push(new PossibleText(guard, text.ToString() + (char)(byte)value.Value, IsKnown: false));
                }
                else
                {
                    done.Add(new PossibleText(guard, text.ToString(), value.IsInt));
                }
            }
        }

        return done is [var only] ? [only with { Guard = Term.True }] : done;
    }

    private sealed class Readings
    {
        private readonly Dictionary<long, Term> _positions = [];

        /// <summary>By the reading, the text's characters, and how it starts within which loop.</summary>
        public Dictionary<(Reading, Term, string), Term> Values { get; } = [];

        public Term Position(long most) =>
            _positions.GetValueOrDefault(most)
            ?? (_positions[most] = Term.Variable(new Symbol(SymbolKind.Counter, "position") { Min = 0, Max = most }));
    }
}
