using SessionExtract.Conformance;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Observed;

/// <summary>Makes one loop of those that are interleaved, such as a master's and its workers'.</summary>
internal sealed class LoopComposer(
    Composer composer,
    SampledTree samples,
    TreePlaces treePlaces,
    ProtocolNames naming,
    bool usesConstants
)
{
    private readonly TripCounts _counts = new(samples.Tree, samples.Size);
    private readonly PassSplitter _splitter = new(treePlaces);

    public Draft[] Compose(TreePlace[] loops, List<Segment> cases, Nesting nesting)
    {
        (TreePlace[] leaders, List<SortedDictionary<long, Segment>> passes) = _splitter.Passes(loops, cases, nesting);
        IEnumerable<TreePlace> opened = leaders.Union(loops.Where(loop => !_splitter.IsWithinPasses(loop, passes)));
        var inner = new Nesting(nesting.Opened.Union(opened.Select(loop => loop.Node)), nesting.IsServing);
        bool isSteady = passes.TrueForAll(each => each.Count == passes[0].Count);
        if (nesting.IsServing)
        {
            return isSteady
                ? Counted(leaders[0], cases, [.. passes.Select(Renumbered)], inner)
                : Recur(leaders[0], passes, inner);
        }

        TreePlace? counted = Array.Find(leaders, loop =>
            loop.Node is Foreach each && !each.Trips.Has(Traits.Unknown | Traits.Variable)
        );
        if (counted is null && (!isSteady || Array.Exists(leaders, HasUnknownEnd)))
        {
            return _splitter.Aligned(leaders, cases, passes) is { } straight
                ? Recur(leaders[0], straight, inner)
                : UpToConstant(leaders, cases, passes, inner) ?? Recur(leaders[0], passes, inner);
        }

        // A loop may be the program's way to write what a protocol says better without it, as in a pipeline.
        Draft[] looped = Counted(counted ?? leaders[0], cases, passes, inner);
        return
            Draft.SizeOf(looped) > ProtocolLimits.FewLines
            && Array.TrueForAll(looped, draft => draft.IsFixed)
            && !cases.Exists(each => each.History.Run.IsShortened)
            && composer.Flat.Compose(cases[..1]) is var flat
            && 3 * Draft.SizeOf(flat) <= 2 * Draft.SizeOf(looped)
            && composer.Flat.Alternatives(cases).Count == 1
            ? flat
            : looped;
    }

    public Draft[] Recur(TreePlace? loop, List<SortedDictionary<long, Segment>> passes, Nesting nesting)
    {
        List<Segment> all = [.. passes.SelectMany(each => each.Values)];
        HashSet<Segment> lasts = [.. passes.Where(each => each.Count > 0).Select(each => each.Values.Last())];
        HashSet<int> final = [.. Enumerable.Range(0, all.Count).Where(each => lasts.Contains(all[each]))];
        HashSet<int> going = [.. Enumerable.Range(0, all.Count).Except(final)];
        List<BlockItem> items = composer.Order.Items(all, nesting);
        var kind = new DraftRec(
            loop?.Node is Iteration known ? $"the loop at {ProtocolNames.Source(known.Site)}" : null
        );
        var again = new Draft(new DraftContinue(), []);
        bool mayBeEmpty = passes.Exists(each => each.Count == 0);
        if (going.Count == 0 || mayBeEmpty)
        {
            (string? condition, Draft[] body) = composer.Branch(items, [.. Enumerable.Range(0, all.Count)], nesting);
            return going.Count > 0 ? [new Draft(kind, [], ChoiceMaker.Optional(condition, [.. body, again]))]
                : mayBeEmpty ? ChoiceMaker.Optional(condition, body)
                : body;
        }

        // What follows a test in the middle of the body belongs to one of the two ways on.
        int cut = items.FindLastIndex(item => going.Overlaps(item.Parts.Keys) && final.Overlaps(item.Parts.Keys)) + 1;
        (string? Condition, Draft[] Block) on = composer.Branch(
            items[cut..].FindAll(item => going.Overlaps(item.Parts.Keys)),
            going,
            nesting
        );
        (string?, Draft[]) off = composer.Branch(
            items[cut..].FindAll(item => final.Overlaps(item.Parts.Keys)),
            final,
            nesting
        );
        string? test = on.Condition
            ?? (
                loop?.Node is Repeat repeat && !nesting.IsServing
                    ? naming.Condition([
                        new RankSubstitution(all[0].Interactions[0].Lead.Rank, samples.Size).Apply(repeat.Again),
                    ])
                    : null
            );
        return
        [
            new Draft(
                kind,
                [],
                [
                    .. composer.Arrange(items[..cut], [.. Enumerable.Range(0, all.Count)], nesting),
                    .. ChoiceMaker.Choice([(test, [.. on.Block, again]), off]),
                ]
            ),
        ];
    }

    private static bool HasUnknownEnd(TreePlace loop) => loop.Node.Steering.Any(term => term.Has(Traits.Unknown));

    private static SortedDictionary<long, Segment> Renumbered(SortedDictionary<long, Segment> passes) =>
        new(passes.Values.Index().ToDictionary(each => (long)each.Index, each => each.Item));

    // The same number of passes in every case. They are written one by one and rolled up, unless one body for all is
    // shorter.
    private Draft[] Counted(
        TreePlace place,
        List<Segment> cases,
        List<SortedDictionary<long, Segment>> passes,
        Nesting nesting
    )
    {
        var loop = (Iteration)place.Node;
        long[] keys = [.. passes.SelectMany(each => each.Keys).Distinct().Order()];
        List<Segment> Pass(long key) =>
            [.. passes.Zip(cases, (own, whole) => own.GetValueOrDefault(key) ?? whole.Emptied)];
        FixedLoop From(long key) =>
            nesting.IsServing ? new FixedLoop() : new FixedLoop(loop.Index?.Name, ProtocolNames.FirstOf(loop) + key);
        Draft[] rolled = LoopRoller.Roll([.. keys.Select(key => composer.Compose(Pass(key), nesting))], at =>
            From(keys[at])
        );

        long trips = samples.Shortened.ContainsKey(loop) && !nesting.IsServing ? Trips(place, cases) : 0;
        long skipped = samples.Shortened.TryGetValue(loop, out long made) ? trips - made : 0;
        if (
            skipped > 0
            && rolled is [.., { Kind: FixedLoop } last]
            && keys[^1] >= made - 1
            && (rolled.Length == 1 || last.Numbers[0].Start * 2 > made)
        )
        {
            return [.. rolled[..^1], new Draft(last.Kind, [last.Numbers[0].Start + skipped], last.Blocks)];
        }

        if (skipped <= 0 && (keys.Length == 1 || Array.TrueForAll(rolled, draft => draft.IsFixed)))
        {
            return rolled;
        }

        if (skipped <= 0 && !nesting.IsServing && composer.Hubs.InTurn(cases, passes, nesting) is { } turns)
        {
            return Draft.SizeOf(turns) <= Draft.SizeOf(rolled) ? turns : rolled;
        }

        (long first, long count) = skipped > 0 ? (0, trips) : (keys[0], keys[^1] - keys[0] + 1);
        List<Segment> all = [.. keys.SelectMany(Pass)];
        Draft joint = Draft.Repeated(
            From(first),
            count,
            composer.Compose(keys.Length < (skipped > 0 ? made : count) ? [.. all, cases[0].Emptied] : all, nesting)
        );
        return skipped > 0 || joint.Size <= Draft.SizeOf(rolled) ? [joint] : rolled;
    }

    // How many passes a loop that was left early has; 0 if the cases disagree.
    private long Trips(TreePlace place, List<Segment> cases)
    {
        var loop = (Foreach)place.Node;
        IEnumerable<InteractionEnd> inside = cases
            .SelectMany(each => each.Interactions)
            .SelectMany(each => each.Ends)
            .Where(end => treePlaces.PassOf(end, place) is not null);
        return loop.Trips.IsInt ? loop.Trips.Value
            : inside.Select(end => _counts.At(loop, end.Occurrence)).Distinct().ToArray() is [var only] ? only
            : 0;
    }

    // A count that is unknown, but the same throughout a run.
    private Draft[]? UpToConstant(
        TreePlace[] leaders,
        List<Segment> cases,
        List<SortedDictionary<long, Segment>> passes,
        Nesting nesting
    )
    {
        static bool IsConstant(TreePlace place) =>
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
        long first = ProtocolNames.FirstOf(loop);
        var kind = new ConstantLoop(
            loop.Index?.Name ?? "k",
            first,
            naming.Count(loop, mayBeZero: passes.Exists(each => each.Count == 0)) + first - 1
        );
        return [new Draft(kind, [], composer.Compose(hasGaps ? [.. all, cases[0].Emptied] : all, nesting))];
    }
}
