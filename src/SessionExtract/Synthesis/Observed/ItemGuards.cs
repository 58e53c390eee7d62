using SessionExtract.Conformance;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Observed;

/// <summary>The program's conditions round an item, which explain why only some cases have it.</summary>
internal sealed class ItemGuards(TreePlaces treePlaces, int size)
{
    // Whether each sender tests an unknown of its own. The samples then show only a few of the ways in which they can
    // differ.
    public bool IsEachRanksOwn(BlockItem item, Nesting nesting)
    {
        HashSet<Term> Inputs(InteractionEnd end) =>
            [
                .. Of(end, nesting)
                    .SelectMany(guard => guard.Unknowns())
                    .Where(each => each.Symbol.Kind == SymbolKind.Input),
            ];
        return item is { Places: [{ Node: Trees.Post, Guards.IsEmpty: false }], IsServed: false }
            && treePlaces.Anchor(item.Sample) is var one
            && item
                .Parts.Values.SelectMany(part => part.Interactions)
                .Select(treePlaces.Anchor)
                .FirstOrDefault(end => end.Rank != one.Rank)
                is { } other
            && Inputs(one).Except(Inputs(other)).Any()
            && Inputs(other).Except(Inputs(one)).Any();
    }

    // The conditions that an item stands under, as one of its ranks sees them.
    public List<Term> Of(BlockItem item, Nesting nesting) => Of(treePlaces.Anchor(item.Sample), nesting);

    // The other end counts too, since it may know the same fact by another variable.
    public HashSet<Term> Causes(BlockItem item, Nesting nesting) =>
        [
            .. item
                .Sample.Ends.Take(2)
                .Append(item.Sample.Lead)
                .SelectMany(end => Of(end, nesting))
                .SelectMany(guard => guard.Variables().Concat(guard.Unknowns())),
        ];

    private List<Term> Of(InteractionEnd end, Nesting nesting)
    {
        var fixing = new RankSubstitution(end.Rank, size);
        return
        [
            .. treePlaces
                .Outermost(end.Occurrence.Node, nesting)
                .Guards.Select(fixing.Apply)
                .Where(guard => !guard.IsGround && !nesting.Settled.Contains(guard)),
        ];
    }
}
