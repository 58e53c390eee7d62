using SessionExtract.Conformance;
using SessionExtract.Ir;
using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>
/// Finds one block that covers several cases: whole runs at the top, and below that the passes of loops. The tree gives
/// the loops and a first order. The cases show what must come before what, and what is optional.
/// </summary>
internal sealed class Composer
{
    private readonly ProtocolNames _naming;
    private readonly ItemGuards _guards;
    private readonly OpenComposer _open;

    public Composer(SampledTree samples, TreePlaces treePlaces, ProtocolNames naming, bool usesConstants)
    {
        _naming = naming;
        _guards = new ItemGuards(treePlaces, samples.Size);
        Order = new ItemOrder(treePlaces);
        Flat = new FlatComposer(samples, treePlaces, naming);
        _open = new OpenComposer(samples, treePlaces, Flat, naming);
        Loops = new LoopComposer(this, samples, treePlaces, naming, usesConstants);
        Hubs = new HubComposer(this, samples, treePlaces);
    }

    public ItemOrder Order { get; }

    public FlatComposer Flat { get; }

    public LoopComposer Loops { get; }

    public HubComposer Hubs { get; }

    /// <summary>Follows the program's structure.</summary>
    public Draft[] Compose(IEnumerable<History> histories) =>
        Compose([.. histories.Select(Segment.Of)], new Nesting([], IsServing: false));

    /// <summary>Lists the runs as they are, which always agrees with them.</summary>
    public Draft[] List(IEnumerable<History> histories) =>
        ChoiceMaker.OneOf(Flat.Alternatives(histories.Select(Segment.Of)));

    public Draft[] Compose(List<Segment> cases, Nesting nesting) =>
        Arrange(Order.Items(cases, nesting), [.. Enumerable.Range(0, cases.Count)], nesting);

    // An item that only some cases have goes into a choice, with its neighbours that depend on the same unknowns.
    public Draft[] Arrange(List<BlockItem> items, HashSet<int> cases, Nesting nesting)
    {
        var drafts = new List<Draft>();
        for (int first = 0, end; first < items.Count; first = end)
        {
            end = first + 1;
            BlockItem item = items[first];
            if (!nesting.IsServing && _open.Compose(item, cases.Count) is { } any)
            {
                drafts.AddRange(any);
                continue;
            }

            if (item.Parts.Count == cases.Count || (item.Loops.Length > 0 && _guards.Of(item, nesting).Count == 0))
            {
                drafts.AddRange(Write(item, cases, nesting));
                continue;
            }

            HashSet<Term> causes = _guards.Causes(item, nesting);
            while (
                end < items.Count
                && items[end].Parts.Count < cases.Count
                && _guards.Causes(items[end], nesting) is var more
                && (causes.Overlaps(more) || causes.Count + more.Count == 0)
            )
            {
                end++;
            }

            List<List<BlockItem>> branches;
            while ((branches = Branches(items[first..end])) is [var only] && CasesOf(only).Count == cases.Count)
            {
                end--;
            }

            List<(string?, Draft[])> blocks = [.. branches.Select(branch => Branch(branch, CasesOf(branch), nesting))];
            drafts.AddRange(
                ChoiceMaker.Choice(CasesOf(items[first..end]).Count < cases.Count ? [.. blocks, (null, [])] : blocks)
            );
        }

        return LoopRoller.Roll(drafts);
    }

    public (string? Condition, Draft[] Block) Branch(List<BlockItem> items, HashSet<int> cases, Nesting nesting)
    {
        List<Term> own = items.Count == 0 ? [] : _guards.Of(items.MaxBy(item => item.Parts.Count)!, nesting);
        List<Term> shared = own.FindAll(guard => items.TrueForAll(item => _guards.Of(item, nesting).Contains(guard)));
        return (
            _naming.Condition(shared.Count > 0 ? shared : own),
            Arrange(items, cases, nesting with { Settled = nesting.Settled.Union(shared) })
        );
    }

    private static HashSet<int> CasesOf(IEnumerable<BlockItem> items) => [.. items.SelectMany(item => item.Parts.Keys)];

    // Groups the items that occur together in some case.
    private static List<List<BlockItem>> Branches(List<BlockItem> items)
    {
        var branches = new List<List<BlockItem>>();
        foreach (BlockItem item in items)
        {
            List<List<BlockItem>> joined = branches.FindAll(branch => CasesOf(branch).Overlaps(item.Parts.Keys));
            branches.RemoveAll(joined.Contains);
            branches.Add([.. joined.SelectMany(branch => branch).OrderBy(items.IndexOf), item]);
        }

        return [.. branches.OrderBy(branch => items.IndexOf(branch[0]))];
    }

    private Draft[] Write(BlockItem item, IEnumerable<int> cases, Nesting nesting)
    {
        List<Segment> parts =
        [
            .. cases.Order().Select(each => item.Parts.GetValueOrDefault(each) ?? item.Cases[each].Emptied),
        ];
        return item.IsServed ? Hubs.Serve(parts, nesting) ?? Compose(parts, nesting with { MayServe = false })
            : item.Loops is [_, ..] loops ? Loops.Compose(loops, parts, nesting)
            : Flat.Compose(parts);
    }
}
