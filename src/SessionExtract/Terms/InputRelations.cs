namespace SessionExtract.Terms;

/// <summary>Some inputs are free one by one, but not together. A run is certain only if their values can really occur at once.</summary>
internal static class InputRelations
{
    /// <summary>The <see cref="Symbol.Definition"/> of an input that takes the rank first, but is usually equal on all ranks.</summary>
    public static object AlikeOnAllRanks { get; } = new();

    public static bool AreDoubtful(IReadOnlyDictionary<Term, Term> model) =>
        ArgumentWitness.IsDoubtful(model)
        || ReadOptionsTwice(model)
        || model
            .Where(pair => pair.Key is { Op: Op.Apply, Args: [_, ..] } && pair.Key.Symbol.Definition == AlikeOnAllRanks)
            .GroupBy(pair =>
                (pair.Key.Symbol, string.Join(' ', pair.Key.Args[1..].Select(arg => arg.IsInt ? arg.Value : arg.Id)))
            )
            .Any(draw => draw.DistinctBy(pair => pair.Value).Count() > 1);

    // What 'getopt' finds is not tied to any other reading of the same arguments.
    private static bool ReadOptionsTwice(IReadOnlyDictionary<Term, Term> model)
    {
        Symbol[] readings =
        [
            .. model
                .Keys.Where(key => key is { Op: Op.Apply, Symbol.Definition: ArgumentPart })
                .Select(key => key.Symbol),
        ];
        return Array.Find(readings, each => each.Definition is ArgumentPart { Aspect: ArgumentAspect.Option })
                is { } option
            && Array.Exists(readings, each =>
                each.Definition is ArgumentPart { Aspect: ArgumentAspect.Count }
                || (each.Definition is ArgumentPart { Aspect: ArgumentAspect.Option } && each.Origin != option.Origin)
            );
    }
}
