using SessionExtract.Findings;
using SessionExtract.Mpi;
using SessionExtract.Simulation.Rma;
using SessionExtract.Simulation.Scripts;
using SessionExtract.Simulation.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Simulation.Running;

// One-sided communication. Two accesses race unless messages and collectives order them, or locks keep them apart. Steps are
// taken in an order that respects the former, so it is enough to compare each access with those before it.
internal sealed partial class Machine
{
    private const int AccessesPerStep = 2;

    private readonly bool _tracksOrder = script.TracksOrder;

    // A loop that waits for a value in a window orders accesses in a way that is not followed.
    private readonly bool _spinsOnWindows = script.Lines.Any(line =>
        line.Node is OneSided
        && line.Loop?.Nest.Any(loop => loop.Node is Repeat && loop.Test.Has(Traits.Approximate)) == true
    );

    private static string Describe(Access access) =>
        access.Route is null
            ? $"rank {access.Actor} {(access.Writes ? "writes" : "reads")}"
            : $"rank {access.Actor}'s '{access.Leaf.Function}' {(access.Writes ? "writes" : "reads")}";

    private Knowledge? KnowledgeOf(Participant process) =>
        _tracksOrder ? process.Exposure.Knowledge.With(process.Rank, process.Clock) : null;

    // What a collective tells a member. One that synchronises a whole window needs to tell nothing: see Settle.
    private Knowledge? KnowledgeOf(Gathering gathering, int place)
    {
        var node = (Collective)gathering.Members[place]!.Node;
        int? root = node.Root is null ? null : CollectiveRules.RootOf(gathering.Parts[place]!, gathering.Communicator);
        IEnumerable<Operation?> heard = !_tracksOrder
            ? []
            : node.Flow switch
            {
                Flow.AllToAll => gathering.Members.Length == size ? [] : gathering.Members,
                Flow.FromRoot => root is null ? [] : [gathering.Members[gathering.PlaceOf(root.Value)]],
                Flow.ToRoot => root == gathering.Members[place]!.Rank ? gathering.Members : [],
                Flow.Prefix => gathering.Members[..place],
                _ => [],
            };
        return heard.Aggregate((Knowledge?)null, (all, each) =>
            each?.Knowledge is { } known ? all?.And(known) ?? known : all
        );
    }

    // After all ranks have met, whatever was complete before is in everyone's past.
    private void Settle(Gathering gathering)
    {
        bool everyone =
            _tracksOrder
            && gathering.Members.Length == size
            && ((Collective)gathering.First.Node).Flow == Flow.AllToAll;
        if (!everyone)
        {
            return;
        }

        SettleClaims();
        for (int rank = 0; rank < size; rank++)
        {
            Participant process = _world.Edit(rank);
            process.Exposure = process.Exposure with
            {
                Accesses = process.Exposure.Accesses.RemoveAll(access =>
                    access.Completed <= gathering.Members[gathering.PlaceOf(access.Actor)]!.Posted
                ),
                Knowledge = Knowledge.None,
                Settled = gathering.Members[gathering.PlaceOf(rank)]!.Posted,
            };
        }
    }

    private void Learn(Participant process, Operation operation, Result result)
    {
        if (_tracksOrder)
        {
            process.Exposure = result.Knowledge is null
                ? process.Exposure
                : process.Exposure with
                {
                    Knowledge = process.Exposure.Knowledge.And(result.Knowledge),
                };
            if (operation.Node is Collective { Flow: Flow.None, IsBlocking: false })
            {
                Finish(process, access => access.Request == operation.Handle && access.EndsLocally);
            }
        }
    }

    // A ready send needs a receive that is posted in every schedule, not just in this one.
    private bool IsReadyFor(Participant sender, Operation send, Operation receive) =>
        (receive.IsWildcard || receive.Other == sender.Rank)
        && Accepts(receive, send) != Term.False
        && (
            receive.Rank == sender.Rank
            || receive.Posted < _world[receive.Rank].Exposure.Settled
            || sender.Exposure.Knowledge.Includes(receive.Rank, receive.Posted)
        );

    private bool Mark(Participant process, Line line, Epoch epoch)
    {
        if (
            Choose(epoch.Window, process) is not { } handle
            || CommunicatorOf(handle, process, epoch) is not { } communicator
            || Target(process, epoch, communicator) is not { } target
        )
        {
            return false;
        }

        Exposure own = process.Exposure;
        if (epoch.Kind is EpochKind.Create or EpochKind.CreateDynamic)
        {
            var made = new Window(communicator.Context, epoch, Value(epoch.Memory, process)!);
            process.Exposure = own with { Windows = own.Windows.Add(made), Askers = [] };
            own.Askers.ForEach(_world.Wake);
            return true;
        }

        if (own.WindowOf(communicator.Context) is { } window)
        {
            bool locks = epoch.Kind is EpochKind.SharedLock or EpochKind.ExclusiveLock;
            if (
                target != Window.Everyone
                && locks == (own.LockOn(window, target) != LockMode.None)
                && !_world.IsWidened
            )
            {
                string message =
                    $"rank {process.Rank} calls '{epoch.Function}' for rank {target}, which it has {(locks ? "locked already" : "not locked")}";
                return Fault(FindingCode.RmaEpoch, message, [new Involved(epoch.Site, "")], process);
            }

            if (locks)
            {
                return Acquire(process, new Claim(line, window.Context, target));
            }

            process.Exposure = epoch.Kind switch
            {
                EpochKind.Free => own with { Windows = own.Windows.Remove(window) },
                EpochKind.Unlock => own with
                {
                    Claims = own.Claims.RemoveAll(claim =>
                        claim.Context.Equals(window.Context) && claim.Target == target
                    ),
                },
                _ => own,
            };
        }

        if (epoch.Kind >= EpochKind.Unlock)
        {
            Finish(process, access =>
                access.Route is var (context, named)
                && context.Equals(communicator.Context)
                && (target == Window.Everyone || target == named)
                && (epoch.Kind != EpochKind.FlushLocal || access.EndsLocally)
            );
        }

        return true;
    }

    private int? Target(Participant process, OneSided node, Communicator communicator) =>
        node.Target is null ? Window.Everyone
        : Number(node.Target, process) is { } number
            ? communicator.PeerToWorld((int)Math.Clamp(number.Value, 0, communicator.Count - 1))
        : null;

    private void Finish(Participant process, Func<Access, bool> ends)
    {
        foreach (int owner in process.Exposure.Reached)
        {
            bool IsOpen(Access access) => access.Actor == process.Rank && access.Completed == Access.Pending;
            Participant other = _world.Edit(owner);
            other.Exposure = other.Exposure with
            {
                Accesses = other.Exposure.Accesses.ConvertAll(each =>
                    IsOpen(each) && ends(each) ? each with { Completed = process.Clock } : each
                ),
            };
            process.Exposure = other.Exposure.Accesses.Exists(IsOpen)
                ? process.Exposure
                : process.Exposure with
                {
                    Reached = process.Exposure.Reached.Remove(owner),
                };
        }
    }

    private bool Reach(Participant process, RemoteAccess node)
    {
        if (
            Choose(node.Window, process) is not { } handle
            || CommunicatorOf(handle, process, node) is not { } communicator
            || Target(process, node, communicator) is not { } target
        )
        {
            return false;
        }

        // The target has left the collective that makes the window, or is about to.
        Window? remote = _world[target].Exposure.WindowOf(communicator.Context);
        if (
            remote is null
            && script
                .Lines.Skip(_world[target].Line)
                .Take(2)
                .Any(line => line.Node is Epoch { Kind: EpochKind.Create or EpochKind.CreateDynamic })
        )
        {
            Participant other = _world.Edit(target);
            (other.Exposure, process.Stance) = (
                other.Exposure with
                {
                    Askers = other.Exposure.Askers.Add(process.Rank),
                },
                Stance.Blocked
            );
            return false;
        }

        Window? own = process.Exposure.WindowOf(communicator.Context);
        LockMode LockOn(int owner) => own is null ? LockMode.None : process.Exposure.LockOn(own, owner);
        if (
            process.Exposure.Claims.Exists(claim => claim.Context.Equals(communicator.Context))
            && LockOn(target) == LockMode.None
            && !_world.IsWidened
        )
        {
            return Fault(
                FindingCode.RmaEpoch,
                $"rank {process.Rank} calls '{node.Function}' for rank {target}, which it has not locked",
                [new Involved(node.Site, "")],
                process
            );
        }

        Access End(int owner, Message data, bool writes) =>
            new(node, process.Line, process.Rank, owner, data, writes)
            {
                Route = (communicator.Context, target),
                Lock = LockOn(owner),
                Request = node.Request is null ? null : Value(node.Request, process),
            };

        Array.ForEach([(node.Sent, false), (node.Received, true)], ((Message? Data, bool Writes) side) =>
        {
            if (Value(side.Data, process) is { } data)
            {
                Record(process, End(process.Rank, data, side.Writes));
            }
        });
        if (remote is not null && Locate(process, node, remote, target) is { } place)
        {
            Record(
                process,
                End(target, place, node.Sent is not null) with
                {
                    IsRemote = true,
                    IsAtomic = node.Operator is not null,
                }
            );
        }

        return true;
    }

    private Message? Locate(Participant process, RemoteAccess node, Window window, int target)
    {
        Message data = Value(node.Remote, process)!;
        (Term start, Term bytes, Term unit) = window.Memory;
        (Term low, Term high) = Layouts.Span(data.Datatype, data.Count);
        (low, high) = (low + (data.Address * unit), high + (data.Address * unit));
        Term outside = Term.And(
            Term.Less(0, PairRules.Bytes(data)),
            Term.Or(Term.Less(low, 0), Term.Less(bytes, high))
        );
        if (
            window.Node.Kind == EpochKind.Create
            && Breaks(new Breach(_world.Facts.Settle(outside), high, bytes) { Room = bytes })
        )
        {
            (low, high, bytes) = (_world.Facts.Settle(low), _world.Facts.Settle(high), _world.Facts.Settle(bytes));
            Fault(
                FindingCode.BufferOverflow,
                $"rank {process.Rank} calls '{node.Function}' for bytes {low}..{high - 1} of rank {target}'s window, which has {bytes}",
                [new Involved(node.Site, ""), new Involved(window.Node.Site, "the window is made here")]
            );
            return null;
        }

        return data with
        {
            Address = start + (data.Address * unit),
        };
    }

    private Message BytesOf(Participant process, Touch touch) =>
        new(
            Value(touch.Address, process),
            touch.Repetitions.All(each => Value(each.Count, process).Min > 0) ? Value(touch.Bytes, process) : 0,
            MpiConstants.Byte
        );

    private bool IsContested(Participant process, Touch touch) =>
        _tracksOrder
        && new Access(
            touch,
            process.Line,
            process.Rank,
            process.Rank,
            BytesOf(process, touch),
            touch.Kind != TouchKind.Read
        )
            is var access
        && process.Exposure.Accesses.Exists(each => each.RacesWith(access, process.Exposure.Knowledge, Overlaps));

    // A load, a store, or the buffer of a message.
    private void Use(Participant process, Leaf leaf, Message? data, TouchKind kind)
    {
        if (!_tracksOrder || data is null || Footprints.ObjectOf(data.Address) is not { } target)
        {
            return;
        }

        Window? window = process.Exposure.Windows.Find(each =>
            Footprints.ShareObject(each.Memory.Address, data.Address)
        );
        if (kind == TouchKind.End && window is { Node.Function: "MPI_Win_create" } && window.Memory.Count.Max > 0)
        {
            Fault(
                FindingCode.BufferRace,
                $"rank {process.Rank} releases {Causes.Memory(target)} while a window exposes it",
                [
                    new Involved(leaf.Site, ""),
                    new Involved(window.Node.Site, "the window is made here, and has not been freed"),
                ]
            );
        }

        LockMode held = process
            .Exposure.Windows.Select(each => process.Exposure.LockOn(each, process.Rank))
            .DefaultIfEmpty()
            .Max();
        var access = new Access(leaf, process.Line, process.Rank, process.Rank, data, kind != TouchKind.Read)
        {
            Completed = process.Clock,
            Lock = held,
        };
        Record(process, access, keeps: window is not null && kind != TouchKind.End);
    }

    private void Record(Participant process, Access access, bool keeps = true)
    {
        // Comparing is most of what an access costs, so the budgets must see it.
        int compared = _world[access.Owner].Exposure.Accesses.Count / AccessesPerStep;
        Steps += compared;
        TermStore.Current.Spend(compared);
        bool Counts(Access earlier) => earlier.Actor == access.Actor || !_spinsOnWindows;
        if (
            !_world.Faults.Exists(each => each.Code == FindingCode.RmaRace)
            && _world[access.Owner]
                .Exposure.Accesses.Find(each =>
                    Counts(each) && each.RacesWith(access, process.Exposure.Knowledge, Overlaps)
                )
                is { } earlier
        )
        {
            string memory = Causes.Memory(access.Data.Address);
            string message = access.Leaf is Touch { Kind: TouchKind.End }
                ? $"rank {access.Actor} releases {memory}, which {Describe(earlier)} until its epoch ends"
                : $"{Describe(access)} {memory} on rank {access.Owner}, which {Describe(earlier)}, and nothing orders the two";
            string note =
                earlier.Actor == access.Actor ? "this access is not complete yet" : "the other access is here";
            Fault(FindingCode.RmaRace, message, [new(access.Leaf.Site, ""), new(earlier.Leaf.Site, note)]);
        }

        if (keeps)
        {
            Participant owner = _world.Edit(access.Owner);
            owner.Exposure = owner.Exposure.With(access);
            process.Exposure =
                access.Completed == Access.Pending
                    ? process.Exposure with
                    {
                        Reached = process.Exposure.Reached.Add(access.Owner),
                    }
                    : process.Exposure;
        }
    }
}
