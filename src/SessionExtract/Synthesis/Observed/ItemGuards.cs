using SessionExtract.Conformance;
using SessionExtract.Engine.Running;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Observed;

/// <summary>The program's conditions round an item, which explain why only some cases have it.</summary>
internal sealed class ItemGuards(TreePlaces treePlaces, int size)
{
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
