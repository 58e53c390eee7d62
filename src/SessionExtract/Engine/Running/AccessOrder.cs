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
internal sealed class AccessOrder(CurrentRun run, FaultLog faults, DoubtLog doubts, SizeJudge sizes, LockSteps locks)
{
    private readonly OtherPass _otherPass = new();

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

    /// <summary>
    /// The memory of an access. Of a repeated one, that is any one of its stretches, under a condition.
    /// </summary>
    public (Message Data, Term Exists) BytesOf(RankState process, Touch touch)
    {
        IEnumerable<Repetition> repetitions = touch.Repetitions.Select(each => new Repetition(
            run.Value(each.Stride, process),
            run.Value(each.Count, process)
        ));
        (Term start, Term exists) = run.Footprints.AnyCopy(run.Value(touch.Address, process), repetitions);
        return (new Message(start, run.Value(touch.Bytes, process), run.Datatypes.Byte), exists);
    }

    public bool IsContested(RankState process, Touch touch) =>
        run.TracksOrder
        && new Access(
            touch,
            process.Line,
            process.Rank,
            process.Rank,
            BytesOf(process, touch).Data,
            touch.Kind != TouchKind.Read
        )
            is var access
        && process.OneSided.Accesses.Exists(each =>
            each.RacesWith(access, process.OneSided.Knowledge, run.Datatypes, sizes.Overlaps)
        );

    // A load, a store, or the buffer of a message.
    public void Use(RankState process, Leaf leaf, Message? data, TouchKind kind, Term? condition = null)
    {
        if (!run.TracksOrder || data is null || Footprints.ObjectOf(data.Address) is not { } target)
        {
            return;
        }

        Window? window = process.OneSided.Windows.Find(each =>
            Footprints.ShareObject(each.Memory.Address, data.Address)
        );
        if (
            kind == TouchKind.End
            && (condition ?? Term.True) == Term.True
            && window is { Node.LendsMemory: true }
            && window.Memory.Count.Max > 0
        )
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
            Condition = condition ?? Term.True,
        };
        Record(process, access, keeps: window is not null && kind != TouchKind.End);
    }

    public void Record(RankState process, Access access, bool keeps = true)
    {
        // Comparing is most of what an access costs, so the budgets must see it.
        int compared = run.World[access.Owner].OneSided.Accesses.Count / EngineLimits.AccessesPerStep;
        run.Steps += compared;
        TermStore.Current.Spend(compared);
        if (!run.World.Faults.Exists(each => each.Code == FindingCode.RmaRace))
        {
            Compare(process, access);
        }

        if (keeps)
        {
            RankState owner = run.World.Edit(access.Owner);
            if (owner.OneSided.Accesses.Count >= EngineLimits.MostRememberedAccesses)
            {
                doubts.LeaveOpen(
                    FindingCode.RmaRace,
                    owner.OneSided.Accesses[0].Leaf,
                    $"too many accesses to rank {access.Owner}'s memory follow this one to compare them all with it"
                );
            }

            owner.OneSided = owner.OneSided.With(access, run.Datatypes);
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

    private static Fault RaceOf(Access earlier, Access later)
    {
        string memory = Causes.Memory(later.Data.Address);
        var other = new Involved(
            earlier.Leaf.Site,
            earlier.Actor == later.Actor ? "this access is not complete yet"
                : earlier.Operator is not null && later.Operator is not null
                    ? "the other access is here; updates are atomic only with the same operator and basic type"
                : "the other access is here"
        );
        return later.Leaf is Touch { Kind: TouchKind.End }
            ? RmaRaceRule.Released(later.Leaf, later.Actor, memory, other, Describe(earlier))
            : RmaRaceRule.Unordered(later.Leaf, Describe(later), memory, later.Owner, other, Describe(earlier));
    }

    private void Compare(RankState process, Access access)
    {
        ImmutableList<Access> before = run.World[access.Owner].OneSided.Accesses;
        VectorClock known = process.OneSided.Knowledge;
        if (
            access.Condition == Term.True
            && before.Find(each =>
                each.Condition == Term.True && each.RacesWith(access, known, run.Datatypes, sizes.Overlaps)
            )
                is { } earlier
        )
        {
            if (earlier.Actor == access.Actor || !_spinsOnWindows)
            {
                faults.Report(RaceOf(earlier, access));
            }
            else
            {
                doubts.Note(new CheckDoubt(CheckState.Open, RaceOf(earlier, access)));
            }

            return;
        }

        static bool IsOpen(Access each) => each.Data.IsOpen || each.Condition != Term.True;
        if (!doubts.IsKept || (!IsOpen(access) && !before.Exists(IsOpen)))
        {
            return;
        }

        // Each access stands for all the passes of its own loop, so two must not share a name for theirs.
        Term? Overlap(Access each) =>
            run.Footprints.Overlap(each.Data.Map(_otherPass.Apply), access.Data) is { } overlap
                ? Algebra.All([overlap, _otherPass.Apply(each.Condition), access.Condition])
                : null;
        Fault? First(Func<Access, Term, bool> happens) =>
            before.Find(each =>
                (IsOpen(each) || IsOpen(access))
                && each.RacesWith(access, known, run.Datatypes, (_, _) => happens(each, Overlap(each) ?? Term.True))
            )
                is { } rival
                ? RaceOf(rival, access)
                : null;
        if (!_spinsOnWindows && First((_, overlap) => !overlap.IsInt && sizes.Happens(overlap)) is { } race)
        {
            faults.Report(race);
            return;
        }

        doubts.Weigh(FindingCode.RmaRace, access.Leaf, breaks =>
            First(
                (rival, overlap) =>
                    breaks(new Breach(overlap, rival.Data.Address, access.Data.Address) { Room = Term.One })
            )
        );
    }

    private sealed class OtherPass : Substitution
    {
        private readonly Dictionary<Term, Term> _twins = [];

        protected override Term? Rewrite(Term term)
        {
            if (term.Op != Op.Apply || term.Symbol.Meaning != SymbolMark.SomePass)
            {
                return term.Has(Traits.Input) ? null : term;
            }

            return _twins.GetValueOrDefault(term)
                ?? (
                    _twins[term] = Term.Apply(
                        new Symbol(SymbolKind.Input, term.Symbol.Name)
                        {
                            Min = term.Min,
                            Max = term.Max,
                            Meaning = SymbolMark.SomePass,
                        }
                    )
                );
        }
    }
}
