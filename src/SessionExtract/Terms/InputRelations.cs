namespace SessionExtract.Terms;

/// <summary>What is known of the ways in which a program reads one file.</summary>
/// <param name="all">The same for the files whose names are open, which may be any.</param>
internal sealed class FileReadings(FileReadings? all)
{
    /// <summary>Whether some of its bytes are read in two ways, so that they stand behind unrelated inputs.</summary>
    public bool Overlap
    {
        get => field || all?.Overlap == true;
        set;
    }
}

/// <summary>
/// Some inputs are free one by one, but not together. A run is certain only if their values can really occur at once.
/// </summary>
internal static class InputRelations
{
    public static bool AreDoubtful(IReadOnlyDictionary<Term, Term> model) =>
        ArgumentWitness.IsDoubtful(model)
        || ReadOptionsTwice(model)
        || ReadBytesTwice(model)
        || MayBeOneInput(model)
        || model
            .Where(pair =>
                pair.Key is { Op: Op.Apply, Args: [_, ..] } && pair.Key.Symbol.Meaning == SymbolMark.AlikeOnAllRanks
            )
            .GroupBy(pair =>
                (pair.Key.Symbol, string.Join(' ', pair.Key.Args[1..].Select(arg => arg.IsInt ? arg.Value : arg.Id)))
            )
            .Any(draw => draw.DistinctBy(pair => pair.Value).Count() > 1);

    private static bool ReadBytesTwice(IReadOnlyDictionary<Term, Term> model) =>
        model
            .Keys.Where(key => key is { Op: Op.Apply, Max: > 1, Symbol.Meaning: ArgumentPart { File.Overlap: true } })
            .GroupBy(key => ((ArgumentPart)key.Symbol.Meaning!).File)
            .Any(file => file.Count() > 1);

    // Two ranks' inputs that are told apart only by an approximation, such as a computed name of a file.
    private static bool MayBeOneInput(IReadOnlyDictionary<Term, Term> model)
    {
        static string Shape(Term argument) =>
            argument.Has(Traits.Approximate)
                ? string.Join(',', argument.Unknowns().Select(each => each.Symbol.Name))
                : $"{argument.Id}:{argument.Value}";

        return model
            .Where(pair =>
                pair.Key is { Op: Op.Apply, Symbol.Kind: SymbolKind.Input } && pair.Key.Has(Traits.Approximate)
            )
            .GroupBy(pair => (pair.Key.Symbol, string.Join(' ', pair.Key.Args.Select(Shape))))
            .Any(input => input.DistinctBy(pair => pair.Value).Count() > 1);
    }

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
