using SessionExtract.Conformance;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Observed;

// An item that only some cases have goes into a choice, together with its neighbours that depend on the same unknowns.
internal sealed partial class Composer
{
    private static HashSet<int> CasesOf(IEnumerable<Item> items) => [.. items.SelectMany(item => item.Parts.Keys)];

    // Groups the items that occur together in some case.
    private static List<List<Item>> Branches(List<Item> items)
    {
        var branches = new List<List<Item>>();
        foreach (Item item in items)
        {
            List<List<Item>> joined = branches.FindAll(branch => CasesOf(branch).Overlaps(item.Parts.Keys));
            branches.RemoveAll(joined.Contains);
            branches.Add([.. joined.SelectMany(branch => branch).OrderBy(items.IndexOf), item]);
        }

        return [.. branches.OrderBy(branch => items.IndexOf(branch[0]))];
    }

    // What all branches start with goes before the choice, or the branches could not be told apart.
    private static Piece[] Choice(List<(string? Condition, Piece[] Block)> branches)
    {
        branches = [.. branches.DistinctBy(branch => Piece.HashOf(branch.Block))];
        static ulong? Head((string?, Piece[] Block) branch) => branch.Block is [var first, ..] ? first.Meaning : null;
        static Piece[] Merge(IEnumerable<(string? Condition, Piece[] Block)> alike) =>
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
                new Piece(
                    new Either([.. branches.Select(branch => branch.Condition)]),
                    [],
                    [.. branches.Select(branch => branch.Block)]
                ),
            ];
    }

    private static Piece[] Optional(string? condition, Piece[] block) => Choice([(condition, block), (null, [])]);

    private Piece[] Arrange(List<Item> items, HashSet<int> cases, Scope scope)
    {
        var pieces = new List<Piece>();
        for (int first = 0, end; first < items.Count; first = end)
        {
            end = first + 1;
            Item item = items[first];
            if (
                !scope.IsServing
                && IsEachRanksOwn(item, scope)
                && AnyOf(Alternatives(item.Parts.Values), naming.Condition(Guards(item, scope))) is { } any
            )
            {
                pieces.AddRange(any);
                continue;
            }

            if (item.Parts.Count == cases.Count || (item.Loops.Length > 0 && Guards(item, scope).Count == 0))
            {
                pieces.AddRange(Write(item, cases, scope));
                continue;
            }

            HashSet<Term> causes = Causes(item, scope);
            while (
                end < items.Count
                && items[end].Parts.Count < cases.Count
                && Causes(items[end], scope) is var more
                && (causes.Overlaps(more) || causes.Count + more.Count == 0)
            )
            {
                end++;
            }

            List<List<Item>> branches;
            while ((branches = Branches(items[first..end])) is [var only] && CasesOf(only).Count == cases.Count)
            {
                end--;
            }

            List<(string?, Piece[])> blocks = [.. branches.Select(branch => Branch(branch, CasesOf(branch), scope))];
            pieces.AddRange(Choice(CasesOf(items[first..end]).Count < cases.Count ? [.. blocks, (null, [])] : blocks));
        }

        return Roller.Roll(pieces);
    }

    private (string? Condition, Piece[] Block) Branch(List<Item> items, HashSet<int> cases, Scope scope)
    {
        List<Term> own = items.Count == 0 ? [] : Guards(items.MaxBy(item => item.Parts.Count)!, scope);
        List<Term> shared = own.FindAll(guard => items.TrueForAll(item => Guards(item, scope).Contains(guard)));
        return (
            naming.Condition(shared.Count > 0 ? shared : own),
            Arrange(items, cases, scope with { Settled = scope.Settled.Union(shared) })
        );
    }

    // Whether each sender tests an unknown of its own. The samples then show only a few of the ways in which they can differ.
    private bool IsEachRanksOwn(Item item, Scope scope)
    {
        HashSet<Term> Inputs(End end) =>
            [
                .. Guards(end, scope)
                    .SelectMany(guard => guard.Unknowns())
                    .Where(each => each.Symbol.Kind == SymbolKind.Input),
            ];
        return item is { Places: [{ Node: Trees.Post, Guards.IsEmpty: false }], IsServed: false }
            && layout.Anchor(item.Sample) is var one
            && item
                .Parts.Values.SelectMany(part => part.Interactions)
                .Select(layout.Anchor)
                .FirstOrDefault(end => end.Rank != one.Rank)
                is { } other
            && Inputs(one).Except(Inputs(other)).Any()
            && Inputs(other).Except(Inputs(one)).Any();
    }

    // The conditions that an item stands under, as one of its ranks sees them.
    private List<Term> Guards(Item item, Scope scope) => Guards(layout.Anchor(item.Sample), scope);

    private List<Term> Guards(End end, Scope scope)
    {
        var fixing = new RankSubstitution(end.Rank, samples.Size);
        return
        [
            .. Outermost(end.Occurrence.Node, scope)
                .Guards.Select(fixing.Apply)
                .Where(guard => !guard.IsGround && !scope.Settled.Contains(guard)),
        ];
    }

    // The other end counts too, since it may know the same fact by another variable.
    private HashSet<Term> Causes(Item item, Scope scope) =>
        [
            .. item
                .Sample.Ends.Take(2)
                .Append(item.Sample.Lead)
                .SelectMany(end => Guards(end, scope))
                .SelectMany(guard => guard.Variables().Concat(guard.Unknowns())),
        ];
}
