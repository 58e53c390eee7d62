using SessionExtract.Conformance;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

// Loops that are interleaved, such as a master's and its workers', become one.
internal sealed partial class Composer
{
    private const int FewLines = 4;

    private readonly TripCounts _counts = new(samples.Tree, samples.Size);

    private static bool HasUnknownEnd(Place loop) => loop.Node.Steering.Any(term => term.Has(Traits.Unknown));

    private Piece[] Loop(Place[] loops, List<Segment> cases, Scope scope)
    {
        (Place[] leaders, List<SortedDictionary<long, Segment>> passes) = Passes(loops, cases, scope);
        IEnumerable<Place> opened = leaders.Union(loops.Where(loop => !IsWithinPasses(loop, passes)));
        var inner = new Scope(scope.Opened.Union(opened.Select(loop => loop.Node)), scope.IsServing);
        bool isSteady = passes.TrueForAll(each => each.Count == passes[0].Count);
        if (scope.IsServing)
        {
            return isSteady
                ? Counted(leaders[0], cases, [.. passes.Select(Renumbered)], inner)
                : Recur(leaders[0], passes, inner);
        }

        Place? counted = Array.Find(leaders, loop =>
            loop.Node is Foreach each && !each.Trips.Has(Traits.Unknown | Traits.Variable)
        );
        if (counted is null && (!isSteady || Array.Exists(leaders, HasUnknownEnd)))
        {
            return Unskewed(leaders, cases, passes) is { } straight
                ? Recur(leaders[0], straight, inner)
                : UpToConstant(leaders, cases, passes, inner) ?? Recur(leaders[0], passes, inner);
        }

        // A loop may be the program's way to write what a protocol says better without it, as in a pipeline.
        Piece[] looped = Counted(counted ?? leaders[0], cases, passes, inner);
        return
            Piece.SizeOf(looped) > FewLines
            && Array.TrueForAll(looped, piece => piece.IsFixed)
            && !cases.Exists(each => each.History.Run.IsShortened)
            && Flat(cases[..1]) is var flat
            && 3 * Piece.SizeOf(flat) <= 2 * Piece.SizeOf(looped)
            && Alternatives(cases).Count == 1
            ? flat
            : looped;
    }

    private static SortedDictionary<long, Segment> Renumbered(SortedDictionary<long, Segment> passes) =>
        new(passes.Values.Index().ToDictionary(each => (long)each.Index, each => each.Item));

    // Cuts the cases into passes: by each loop's own counter if that works, or else by the counter of the loop that fits best.
    private (Place[] Leaders, List<SortedDictionary<long, Segment>> Passes) Passes(
        Place[] loops,
        List<Segment> cases,
        Scope scope
    )
    {
        long PassOf(Interaction interaction, Place[] leaders)
        {
            foreach (End end in interaction.Ends.Prepend(layout.Anchor(interaction)))
            {
                foreach (Place loop in leaders)
                {
                    if (layout.PassOf(end, loop) is { } pass)
                    {
                        return pass;
                    }
                }
            }

            return 0;
        }

        (Place[] Leaders, long[][] Keys, int Raised)? best = null;
        IEnumerable<Place> receiving = cases
            .SelectMany(each => each.Interactions)
            .Select(each => each.Ends[^1].Occurrence.Node)
            .Distinct()
            .Select(node => Outermost(node, scope))
            .Where(place => place.Node is Iteration);
        foreach (
            Place[] leaders in loops
                .Union(receiving)
                .Select(loop => new[] { loop })
                .Prepend(loops)
                .Skip(loops.Length == 1 ? 1 : 0)
        )
        {
            long[][] keys =
            [
                .. cases.Select(each =>
                    Array.ConvertAll(each.Interactions, interaction => PassOf(interaction, leaders))
                ),
            ];
            int raised = cases.Zip(keys, (each, own) => each.Raise(own)).Sum();
            best = best?.Raised <= raised ? best : (leaders, keys, raised);
            if (raised == 0)
            {
                break;
            }
        }

        return (best!.Value.Leaders, [.. cases.Zip(best.Value.Keys, (each, own) => each.Split(own))]);
    }

    // In a pipeline each rank starts some passes late. Counting from its own first pass makes the passes alike; null if it does not help.
    private List<SortedDictionary<long, Segment>>? Unskewed(
        Place[] leaders,
        List<Segment> cases,
        List<SortedDictionary<long, Segment>> passes
    )
    {
        var straight = new List<SortedDictionary<long, Segment>>();
        foreach (Segment each in cases)
        {
            var firsts = new Dictionary<int, long>();
            long[] keys =
            [
                .. each
                    .Interactions.Select(layout.Anchor)
                    .Select(end =>
                        layout.PassOf(end, leaders[0]) is not { } pass
                            ? -1
                            : pass - (firsts.TryAdd(end.Rank, pass) ? pass : firsts[end.Rank])
                    ),
            ];
            if (Array.Exists(keys, key => key < 0) || each.Raise(keys) > 0)
            {
                return null;
            }

            straight.Add(each.Split(keys));
        }

        static int Kinds(List<SortedDictionary<long, Segment>> all) =>
            all.SelectMany(each => each.Values)
                .DistinctBy(pass => pass.Interactions.Aggregate(0UL, (sum, one) => sum + Hashing.Mix(0, one.Lead.Rank)))
                .Count();
        bool overlaps = passes
            .SelectMany(each => each.Values)
            .Any(pass => pass.Interactions.DistinctBy(one => one.Lead.Rank).Skip(1).Any());
        return overlaps && 2 * Kinds(straight) < Kinds(passes) ? straight : null;
    }

    // Whether each rank runs the whole loop within one of the passes, as a worker does while the master attends to it.
    private bool IsWithinPasses(Place loop, List<SortedDictionary<long, Segment>> passes) =>
        passes.TrueForAll(own =>
        {
            int[] ranks =
            [
                .. own.Values.SelectMany(pass =>
                    pass.Interactions.Select(layout.Anchor)
                        .Where(end => layout.PassOf(end, loop) is not null)
                        .Select(end => end.Rank)
                        .Distinct()
                ),
            ];
            return ranks.Distinct().Count() == ranks.Length;
        });

    // The same number of passes in every case. They are written one by one and rolled up, unless one body for all is shorter.
    private Piece[] Counted(Place place, List<Segment> cases, List<SortedDictionary<long, Segment>> passes, Scope scope)
    {
        var loop = (Iteration)place.Node;
        long[] keys = [.. passes.SelectMany(each => each.Keys).Distinct().Order()];
        List<Segment> Pass(long key) =>
            [.. passes.Zip(cases, (own, whole) => own.GetValueOrDefault(key) ?? whole.Nothing)];
        Times From(long key) => scope.IsServing ? new Times() : new Times(loop.Index?.Name, Naming.FirstOf(loop) + key);
        Piece[] rolled = Roller.Roll([.. keys.Select(key => Compose(Pass(key), scope))], at => From(keys[at]));

        long trips = samples.Shortened.ContainsKey(loop) && !scope.IsServing ? Trips(place, cases) : 0;
        long skipped = samples.Shortened.TryGetValue(loop, out long made) ? trips - made : 0;
        if (
            skipped > 0
            && rolled is [.., { Kind: Times } last]
            && keys[^1] >= made - 1
            && (rolled.Length == 1 || last.Numbers[0].Start * 2 > made)
        )
        {
            return [.. rolled[..^1], new Piece(last.Kind, [last.Numbers[0].Start + skipped], last.Blocks)];
        }

        if (skipped <= 0 && (keys.Length == 1 || Array.TrueForAll(rolled, piece => piece.IsFixed)))
        {
            return rolled;
        }

        if (skipped <= 0 && !scope.IsServing && InTurn(cases, passes, scope) is { } turns)
        {
            return Piece.SizeOf(turns) <= Piece.SizeOf(rolled) ? turns : rolled;
        }

        (long first, long count) = skipped > 0 ? (0, trips) : (keys[0], keys[^1] - keys[0] + 1);
        List<Segment> all = [.. keys.SelectMany(Pass)];
        Piece joint = Piece.Repeated(
            From(first),
            count,
            Compose(keys.Length < (skipped > 0 ? made : count) ? [.. all, cases[0].Nothing] : all, scope)
        );
        return skipped > 0 || joint.Size <= Piece.SizeOf(rolled) ? [joint] : rolled;
    }

    // How many passes a loop that was left early has; 0 if the cases disagree.
    private long Trips(Place place, List<Segment> cases)
    {
        var loop = (Foreach)place.Node;
        IEnumerable<End> inside = cases
            .SelectMany(each => each.Interactions)
            .SelectMany(each => each.Ends)
            .Where(end => layout.PassOf(end, place) is not null);
        return loop.Trips.IsInt ? loop.Trips.Value
            : inside.Select(end => _counts.At(loop, end.Occurrence)).Distinct().ToArray() is [var only] ? only
            : 0;
    }

    // A count that is unknown, but the same throughout a run.
    private Piece[]? UpToConstant(
        Place[] leaders,
        List<Segment> cases,
        List<SortedDictionary<long, Segment>> passes,
        Scope scope
    )
    {
        static bool IsConstant(Place place) =>
            place.Node is Foreach { Trips: var trips }
            && (trips.Has(Traits.Variable) ? place.Loops.IsEmpty : !trips.IsRanked);
        if (
            !usesConstants
            || leaders
                .Where(IsConstant)
                .Select(place => (Foreach)place.Node)
                .MinBy(each => each.Trips.Has(Traits.Variable))
                is not { } loop
        )
        {
            return null;
        }

        List<Segment> all = [.. passes.SelectMany(each => each.Values)];
        bool hasGaps = passes.Exists(each => each.Count > 0 && each.Keys.Last() >= each.Count);
        long first = Naming.FirstOf(loop);
        var kind = new UpTo(
            loop.Index?.Name ?? "k",
            first,
            naming.Count(loop, mayBeZero: passes.Exists(each => each.Count == 0)) + first - 1
        );
        return [new Piece(kind, [], Compose(hasGaps ? [.. all, cases[0].Nothing] : all, scope))];
    }

    private Piece[] Recur(Place? loop, List<SortedDictionary<long, Segment>> passes, Scope scope)
    {
        List<Segment> all = [.. passes.SelectMany(each => each.Values)];
        HashSet<Segment> lasts = [.. passes.Where(each => each.Count > 0).Select(each => each.Values.Last())];
        HashSet<int> final = [.. All(all).Where(each => lasts.Contains(all[each]))];
        HashSet<int> going = [.. All(all).Except(final)];
        List<Item> items = Items(all, scope);
        var kind = new Recursion(loop?.Node is Iteration known ? $"the loop at {Naming.Source(known.Site)}" : null);
        var again = new Piece(new Again(), []);
        bool mayBeEmpty = passes.Exists(each => each.Count == 0);
        if (going.Count == 0 || mayBeEmpty)
        {
            (string? condition, Piece[] body) = Branch(items, [.. All(all)], scope);
            return going.Count > 0 ? [new Piece(kind, [], Optional(condition, [.. body, again]))]
                : mayBeEmpty ? Optional(condition, body)
                : body;
        }

        // What follows a test in the middle of the body belongs to one of the two ways on.
        int cut = items.FindLastIndex(item => going.Overlaps(item.Parts.Keys) && final.Overlaps(item.Parts.Keys)) + 1;
        (string? Condition, Piece[] Block) on = Branch(
            items[cut..].FindAll(item => going.Overlaps(item.Parts.Keys)),
            going,
            scope
        );
        (string?, Piece[]) off = Branch(items[cut..].FindAll(item => final.Overlaps(item.Parts.Keys)), final, scope);
        string? test = on.Condition
            ?? (
                loop?.Node is Repeat repeat && !scope.IsServing
                    ? naming.Condition([
                        new RankSubstitution(all[0].Interactions[0].Lead.Rank, samples.Size).Apply(repeat.Again),
                    ])
                    : null
            );
        return
        [
            new Piece(
                kind,
                [],
                [.. Arrange(items[..cut], [.. All(all)], scope), .. Choice([(test, [.. on.Block, again]), off])]
            ),
        ];
    }
}
