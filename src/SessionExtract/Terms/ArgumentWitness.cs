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
}

/// <summary>Works back from the values of inputs to a command line.</summary>
internal static class ArgumentWitness
{
    /// <summary>
    /// Program arguments that give these inputs these values; null if none are found, or if no input comes from one.
    /// </summary>
    public static ImmutableArray<string>? From(IReadOnlyDictionary<Term, Term> model)
    {
        List<KnownPart> facts = Facts(model).FindAll(fact => fact.Part.Elsewhere is null);
        long highest = facts.Select(fact => (long)fact.Part.Index).DefaultIfEmpty().Max();
        long count = facts.Find(fact => fact.Part.Aspect == ArgumentAspect.Count) is { } argc
            ? argc.Value.Value - 1
            : highest;
        if (
            facts.Count == 0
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
        return words.Contains(null) ? null : [.. words.OfType<string>()];
    }

    /// <summary>
    /// Whether two values cannot be shown to come from one text, as when it is to be both "auto" and the number 3.
    /// Each is an input by itself, but a run that needs both is not certain.
    /// </summary>
    public static bool IsDoubtful(IReadOnlyDictionary<Term, Term> model) =>
        Facts(model)
            .Where(fact => fact.Part.Aspect is ArgumentAspect.Character or ArgumentAspect.Number)
            .GroupBy(fact => (fact.Part.Elsewhere, fact.Part.Index))
            .Any(word => word.Any(fact => fact.Part.Aspect == ArgumentAspect.Number) && Word([.. word]) is null);

    private static List<KnownPart> Facts(IReadOnlyDictionary<Term, Term> model) =>
        [
            .. from pair in model
            where
                pair.Key.Op == Op.Apply && pair.Key.Symbol.Meaning is ArgumentPart && pair.Value.Op is Op.Int or Op.Real
            orderby pair.Key.Id
            select new KnownPart((ArgumentPart)pair.Key.Symbol.Meaning!, pair.Value),
        ];

    private static string? Word(List<KnownPart> facts)
    {
        List<KnownPart> characters = facts.FindAll(fact => fact.Part.Aspect == ArgumentAspect.Character);
        List<KnownPart> numbers = facts.FindAll(fact => fact.Part.Aspect == ArgumentAspect.Number);
        if (facts.Exists(fact => fact.Part.Position > TermLimits.MostWitnessCharacters))
        {
            return null;
        }

        int start =
            numbers.Count > 0
                ? numbers[0].Part.Position
                : characters.Select(fact => fact.Part.Position + 1).DefaultIfEmpty().Max();
        string word = string.Concat(
            Enumerable
                .Range(0, start)
                .Select(at => (char)(byte)(characters.Find(fact => fact.Part.Position == at)?.Value.Value ?? 'x'))
        );
        if (numbers.Count == 0)
        {
            word = word.Split('\0')[0];
            return facts.Count == 0 ? "1"
                : word.All(char.IsAscii) ? word
                : null;
        }

        Term number = (numbers.Find(fact => fact.Value.IsReal) ?? numbers[0]).Value;
        word += number;
        bool agrees =
            numbers.TrueForAll(fact =>
                fact.Part.Position == start && (fact.Value == number || Truncates(number, fact.Value))
            )
            && characters.TrueForAll(fact =>
                fact.Part.Position > word.Length || fact.Value.Value == word.ElementAtOrDefault(fact.Part.Position)
            );
        return agrees && word.All(each => each is > '\0' and <= '~') ? word : null;
    }

    private static bool Truncates(Term real, Term integer) =>
        real.IsReal
        && integer.IsInt
        && real.RealValue.ToString(CultureInfo.InvariantCulture).Split('.', 'E')[0] == integer.ToString();

    private sealed record KnownPart(ArgumentPart Part, Term Value);
}
