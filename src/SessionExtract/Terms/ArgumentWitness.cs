using System.Globalization;
using SessionExtract.Limits;

namespace SessionExtract.Terms;

internal enum ArgumentAspect
{
    /// <summary><c>argc</c>.</summary>
    Count,
    Character,

    /// <summary>The number that the argument spells.</summary>
    Number,

    /// <summary>What <c>sscanf</c> gives when it is to read that number.</summary>
    Conversion,
    Length,

    /// <summary>What a call of <c>getopt</c> finds among them.</summary>
    Option,

    /// <summary>Something that no argument can be worked back from.</summary>
    Other,
}

/// <summary>
/// The <see cref="Symbol.Meaning"/> of an input that is read from <c>argv[Index]</c>, from <c>Position</c> on.
/// </summary>
internal sealed record ArgumentPart(ArgumentAspect Aspect, int Index = 0, int Position = 0) : ISymbolMeaning
{
    /// <summary>
    /// If it is read from another text than an argument, such as an environment variable, what tells that text from
    /// others.
    /// </summary>
    public object? Elsewhere { get; init; }

    /// <summary>The file that such a text is in, if it is in one.</summary>
    public FileReadings? File { get; init; }
}

/// <summary>Which of its arguments a program reads.</summary>
/// <param name="Count"><c>argc</c>.</param>
/// <param name="Read">The greatest known index that it reads.</param>
/// <param name="Needed">The greatest that it reads without having tested <c>argc</c>.</param>
internal sealed record ArgumentUse(Term Count, int Read = 0, int Needed = 0)
{
    /// <summary>Whether it takes too few arguments for a mistake, rather than using defaults.</summary>
    public bool Refuses { get; init; }
}

/// <summary>Works back from the values of inputs to a command line.</summary>
internal static class ArgumentWitness
{
    /// <summary>
    /// Program arguments that give these inputs these values; null if none are found, or if no input comes from one.
    /// </summary>
    public static ImmutableArray<string>? From(IReadOnlyDictionary<Term, Term> model, int needed = 0)
    {
        List<KnownPart> facts = Facts(model).FindAll(fact => fact.Part.Elsewhere is null);
        long highest = facts.Select(fact => (long)fact.Part.Index).Append(needed).Max();
        long count = facts.Find(fact => fact.Part.Aspect == ArgumentAspect.Count) is { } argc
            ? argc.Value.Value - 1
            : highest;
        if (
            (facts.Count == 0 && needed == 0)
            || count > TermLimits.MostWitnessArguments
            || facts.Exists(fact => fact.Part.Aspect >= ArgumentAspect.Option)
        )
        {
            return null;
        }

        string?[] words =
        [
            .. Enumerable
                .Range(1, (int)Math.Max(count, 0))
                .Select(index => Word(facts.FindAll(fact => fact.Part.Index == index))),
        ];
        return Array.Exists(words, word => word is null or { Length: > TermLimits.MostWitnessCharacters })
            ? null
            : [.. words.OfType<string>()];
    }

    /// <summary>
    /// Whether two values cannot be shown to come from one text, as when it is to be both "auto" and the number 3.
    /// Each is an input by itself, but a run that needs both is not certain.
    /// </summary>
    public static bool IsDoubtful(IReadOnlyDictionary<Term, Term> model) =>
        Facts(model)
            .Where(fact =>
                fact.Part.Aspect is ArgumentAspect.Character or ArgumentAspect.Number or ArgumentAspect.Length
            )
            .GroupBy(fact => (fact.Part.Elsewhere, fact.Part.Index))
            .Any(word =>
                word.Count() > 1
                && word.Any(fact => fact.Part.Aspect != ArgumentAspect.Character)
                && Word([.. word]) is null
            );

    /// <summary>The conditions that the numbers among the arguments are such as people give.</summary>
    public static List<Term> Ordinary(IEnumerable<Term> unknowns) =>
        [
            .. unknowns
                .Where(each => each.Symbol.Meaning is ArgumentPart { Aspect: ArgumentAspect.Number, Elsewhere: null })
                .Distinct()
                .Select(number =>
                    number.IsReal
                        ? Term.RealLess(Term.Real(0), number)
                        : Term.Within(number, 1, TermLimits.LargestOrdinaryArgument + 1)
                ),
        ];

    private static List<KnownPart> Facts(IReadOnlyDictionary<Term, Term> model) =>
        [
            .. from pair in model
            where
                pair.Key is { Op: Op.Apply, Symbol: { Kind: SymbolKind.Input, Meaning: ArgumentPart } }
                && pair.Value.Op is Op.Int or Op.Real
            orderby pair.Key.Id
            select new KnownPart((ArgumentPart)pair.Key.Symbol.Meaning!, pair.Value),
        ];

    private static string? Word(List<KnownPart> facts)
    {
        List<KnownPart> All(ArgumentAspect aspect) => facts.FindAll(fact => fact.Part.Aspect == aspect);
        (List<KnownPart> characters, List<KnownPart> numbers) = (
            All(ArgumentAspect.Character),
            All(ArgumentAspect.Number)
        );
        long[] ends = [.. All(ArgumentAspect.Length).Select(fact => fact.Part.Position + fact.Value.Value).Distinct()];
        if (facts.Exists(fact => fact.Part.Position is < 0 or > TermLimits.MostWitnessCharacters) || ends.Length > 1)
        {
            return null;
        }

        // Where 'sscanf' converts a number there is one; where it fails there is another character, or none.
        foreach ((ArgumentPart part, Term result) in All(ArgumentAspect.Conversion))
        {
            if (result == Term.One && numbers.Count == 0)
            {
                numbers.Add(new KnownPart(part, 1));
            }
            else if (result != Term.One && !characters.Exists(fact => fact.Part.Position == part.Position))
            {
                characters.Add(new KnownPart(part, result == Term.Zero ? 'x' : 0));
                numbers.RemoveAll(fact => fact.Value == Term.Zero || fact.Value == Term.Real(0));
            }
        }

        char CharacterAt(int at) =>
            (char)unchecked((byte)(characters.Find(fact => fact.Part.Position == at)?.Value.Value ?? 'x'));
        int start =
            numbers.Count > 0
                ? numbers[0].Part.Position
                : characters.Select(fact => fact.Part.Position + 1).DefaultIfEmpty().Max();
        Term? number = (numbers.Find(fact => fact.Value.IsReal) ?? numbers.FirstOrDefault())?.Value;
        string word = string.Concat(Enumerable.Range(0, start).Select(CharacterAt)) + number;
        if (number is null)
        {
            word = facts.Count == 0 ? "1" : word.Split('\0')[0];
        }

        if (ends is [var end])
        {
            int length = (int)Math.Min(end, TermLimits.MostWitnessCharacters + 1);
            word += string.Concat(Enumerable.Range(0, length).Skip(word.Length).Select(CharacterAt));
            if (word.Length != length)
            {
                return null;
            }
        }

        bool agrees =
            numbers.TrueForAll(fact =>
                fact.Part.Position == start && (fact.Value == number || Truncates(number!, fact.Value))
            )
            && characters.TrueForAll(fact =>
                fact.Part.Position > word.Length
                || (fact.Part.Position == word.Length && number is null && ends.Length == 0)
                || fact.Value.Value == word.ElementAtOrDefault(fact.Part.Position)
            );
        return agrees && word.All(each => each is > '\0' and <= '~') ? word : null;
    }

    private static bool Truncates(Term real, Term integer) =>
        real.IsReal
        && integer.IsInt
        && real.RealValue.ToString(CultureInfo.InvariantCulture).Split('.', 'E')[0] == integer.ToString();

    private sealed record KnownPart(ArgumentPart Part, Term Value);
}
