namespace SessionExtract.Terms;

/// <summary>
/// Some inputs are free one by one, but not together. A run is certain only if their values can really occur at once.
/// </summary>
internal static class InputRelations
{
    public static bool AreDoubtful(IReadOnlyDictionary<Term, Term> model) =>
        ArgumentWitness.IsDoubtful(model)
        || ReadOptionsTwice(model)
        || model
            .Where(pair =>
                pair.Key is { Op: Op.Apply, Args: [_, ..] } && pair.Key.Symbol.Meaning == SymbolMark.AlikeOnAllRanks
            )
            .GroupBy(pair =>
                (pair.Key.Symbol, string.Join(' ', pair.Key.Args[1..].Select(arg => arg.IsInt ? arg.Value : arg.Id)))
            )
            .Any(draw => draw.DistinctBy(pair => pair.Value).Count() > 1);

    // What 'getopt' finds is not tied to any other reading of the same arguments.
    private static bool ReadOptionsTwice(IReadOnlyDictionary<Term, Term> model)
    {
        Symbol[] readings =
        [
            .. model.Keys.Where(key => key is { Op: Op.Apply, Symbol.Meaning: ArgumentPart }).Select(key => key.Symbol),
        ];
        return Array.Find(readings, each => each.Meaning is ArgumentPart { Aspect: ArgumentAspect.Option })
                is { } option
            && Array.Exists(readings, each =>
                each.Meaning is ArgumentPart { Aspect: ArgumentAspect.Count }
                || (each.Meaning is ArgumentPart { Aspect: ArgumentAspect.Option } && each.Origin != option.Origin)
            );
    }
}
