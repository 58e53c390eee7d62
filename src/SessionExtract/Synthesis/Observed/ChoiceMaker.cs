namespace SessionExtract.Synthesis.Observed;

/// <summary>Makes choices whose branches can be told apart by how they start.</summary>
internal static class ChoiceMaker
{
    // What all branches start with goes before the choice, or the branches could not be told apart.
    public static Draft[] Choice(List<(string? Condition, Draft[] Block)> branches)
    {
        branches = [.. branches.DistinctBy(branch => Draft.HashOf(branch.Block))];
        static ulong? Head((string?, Draft[] Block) branch) => branch.Block is [var first, ..] ? first.Meaning : null;
        static Draft[] Merge(IEnumerable<(string? Condition, Draft[] Block)> alike) =>
            [alike.First().Block[0], .. Choice([.. alike.Select(branch => (branch.Condition, branch.Block[1..]))])];
        branches =
        [
            .. branches
                .GroupBy(Head)
                .Select(alike => alike.Count() == 1 || alike.Key is null ? alike.First() : (null, Merge(alike)))
                .OrderBy(branch => branch.Item2.Length == 0),
        ];
        return branches is [var only]
            ? only.Block
            :
            [
                new Draft(
                    new DraftChoice([.. branches.Select(branch => branch.Condition)]),
                    [],
                    [.. branches.Select(branch => branch.Block)]
                ),
            ];
    }

    public static Draft[] Optional(string? condition, Draft[] block) => Choice([(condition, block), (null, [])]);

    public static Draft[] OneOf(List<Draft[]> alternatives) =>
        Choice([.. alternatives.Select(each => ((string?)null, LoopRoller.Roll(each)))]);
}
