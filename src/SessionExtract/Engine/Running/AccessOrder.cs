using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Engine.Rma;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>
/// Tracks what has happened before what. Two accesses race unless messages and collectives order them, or locks keep
/// them apart. Steps are taken in an order that respects the former, so it is enough to compare each access with those
/// before it.
/// </summary>
internal sealed class AccessOrder(CurrentRun run, FaultLog faults, SizeJudge sizes, LockSteps locks)
{
    // A loop that waits for a value in a window orders accesses in a way that is not followed.
    private readonly bool _spinsOnWindows = run.Script.Lines.Any(line =>
        line.Node is OneSided
        && line.Loop?.Nest.Any(loop => loop.Node is Repeat && loop.Test.Has(Traits.Approximate)) == true
    );

    public VectorClock? KnowledgeOf(RankState process) =>
        run.TracksOrder ? process.OneSided.Knowledge.With(process.Rank, process.Clock) : null;

    // What a collective tells a member. One that synchronises a whole window needs to tell nothing: see Settle.
    public VectorClock? KnowledgeOf(Gathering gathering, int place)
    {
        var node = (Collective)gathering.Members[place]!.Node;
        int? root = node.Root is null ? null : gathering.Communicator.RootOf(gathering.Parts[place]!);
        IEnumerable<Operation?> heard = !run.TracksOrder
            ? []
            : node.Flow switch
            {
                Flow.AllToAll => gathering.Members.Length == run.Size ? [] : gathering.Members,
                Flow.FromRoot => root is null ? [] : [gathering.Members[gathering.PlaceOf(root.Value)]],
                Flow.ToRoot => root == gathering.Members[place]!.Rank ? gathering.Members : [],
                Flow.Prefix => gathering.Members[..place],
                _ => [],
            };
        return heard.Aggregate((VectorClock?)null, (all, each) =>
            each?.Knowledge is { } known ? all?.And(known) ?? known : all
        );
    }

    // After all ranks have met, whatever was complete before is in everyone's past.
    public void Settle(Gathering gathering)
    {
        bool everyone =
            run.TracksOrder
            && gathering.Members.Length == run.Size
            && ((Collective)gathering.First.Node).Flow == Flow.AllToAll;
        if (!everyone)
        {
            return;
        }

        locks.SettleClaims();
        for (int rank = 0; rank < run.Size; rank++)
        {
            RankState process = run.World.Edit(rank);
            process.OneSided = process.OneSided with
            {
                Accesses = process.OneSided.Accesses.RemoveAll(access =>
                    access.Completed <= gathering.Members[gathering.PlaceOf(access.Actor)]!.Posted
                ),
                Knowledge = VectorClock.None,
                Settled = gathering.Members[gathering.PlaceOf(rank)]!.Posted,
            };
        }
    }

    public void Learn(RankState process, Operation operation, Result result)
    {
        if (run.TracksOrder)
        {
            if (result.Knowledge is not null)
            {
                process.OneSided = process.OneSided with
                {
                    Knowledge = process.OneSided.Knowledge.And(result.Knowledge),
                };
            }

            if (operation.Node is Collective { Flow: Flow.None, IsBlocking: false })
            {
                Finish(process, access => access.Request == operation.Handle && access.EndsLocally);
            }
        }
    }

    public void Finish(RankState process, Func<Access, bool> ends)
    {
        foreach (int owner in process.OneSided.Reached)
        {
            bool IsOpen(Access access) => access.Actor == process.Rank && access.Completed == Access.Pending;
            RankState other = run.World.Edit(owner);
            other.OneSided = other.OneSided with
            {
                Accesses = other.OneSided.Accesses.ConvertAll(each =>
                    IsOpen(each) && ends(each) ? each with { Completed = process.Clock } : each
                ),
            };
            if (!other.OneSided.Accesses.Exists(IsOpen))
            {
                process.OneSided = process.OneSided with { Reached = process.OneSided.Reached.Remove(owner) };
            }
        }
    }

    public Message BytesOf(RankState process, Touch touch) =>
        new(
            run.Value(touch.Address, process),
            touch.Repetitions.All(each => run.Value(each.Count, process).Min > 0) ? run.Value(touch.Bytes, process) : 0,
            run.Datatypes.Byte
        );

    public bool IsContested(RankState process, Touch touch) =>
        run.TracksOrder
        && new Access(
            touch,
            process.Line,
            process.Rank,
            process.Rank,
            BytesOf(process, touch),
            touch.Kind != TouchKind.Read
        )
            is var access
        && process.OneSided.Accesses.Exists(each => each.RacesWith(access, process.OneSided.Knowledge, sizes.Overlaps));

    // A load, a store, or the buffer of a message.
    public void Use(RankState process, Leaf leaf, Message? data, TouchKind kind)
    {
        if (!run.TracksOrder || data is null || Footprints.ObjectOf(data.Address) is not { } target)
        {
            return;
        }

        Window? window = process.OneSided.Windows.Find(each =>
            Footprints.ShareObject(each.Memory.Address, data.Address)
        );
        if (kind == TouchKind.End && window is { Node.LendsMemory: true } && window.Memory.Count.Max > 0)
        {
            faults.Report(BufferRaceRule.WhileExposed(leaf, process.Rank, Causes.Memory(target), window.Node));
        }

        LockMode held = process
            .OneSided.Windows.Select(each => process.OneSided.LockOn(each, process.Rank))
            .DefaultIfEmpty()
            .Max();
        var access = new Access(leaf, process.Line, process.Rank, process.Rank, data, kind != TouchKind.Read)
        {
            Completed = process.Clock,
            Lock = held,
        };
        Record(process, access, keeps: window is not null && kind != TouchKind.End);
    }

    public void Record(RankState process, Access access, bool keeps = true)
    {
        // Comparing is most of what an access costs, so the budgets must see it.
        int compared = run.World[access.Owner].OneSided.Accesses.Count / EngineLimits.AccessesPerStep;
        run.Steps += compared;
        TermStore.Current.Spend(compared);
        bool Counts(Access earlier) => earlier.Actor == access.Actor || !_spinsOnWindows;
        if (
            !run.World.Faults.Exists(each => each.Code == FindingCode.RmaRace)
            && run.World[access.Owner]
                .OneSided.Accesses.Find(each =>
                    Counts(each) && each.RacesWith(access, process.OneSided.Knowledge, sizes.Overlaps)
                )
                is { } earlier
        )
        {
            string memory = Causes.Memory(access.Data.Address);

            string note =
                earlier.Actor == access.Actor ? "this access is not complete yet" : "the other access is here";
            var other = new Involved(earlier.Leaf.Site, note);
            faults.Report(
                access.Leaf is Touch { Kind: TouchKind.End }
                    ? RmaRaceRule.Released(access.Leaf, access.Actor, memory, other, Describe(earlier))
                    : RmaRaceRule.Unordered(
                        access.Leaf,
                        Describe(access),
                        memory,
                        access.Owner,
                        other,
                        Describe(earlier)
                    )
            );
        }

        if (keeps)
        {
            RankState owner = run.World.Edit(access.Owner);
            owner.OneSided = owner.OneSided.With(access);
            if (access.Completed == Access.Pending)
            {
                process.OneSided = process.OneSided with { Reached = process.OneSided.Reached.Add(access.Owner) };
            }
        }
    }

    private static string Describe(Access access) =>
        access.Route is null
            ? $"rank {access.Actor} {(access.Writes ? "writes" : "reads")}"
            : $"rank {access.Actor}'s '{access.Leaf.Function}' {(access.Writes ? "writes" : "reads")}";
}
