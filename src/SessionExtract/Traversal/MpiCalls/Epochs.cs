using SessionExtract.Findings;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>One-sided accesses, and the calls that open and close the epochs round them.</summary>
internal static class Epochs
{
    private const long Exclusive = 234;
    private const long NoCheck = 1024;
    private const long NoStore = 2048;
    private const long NoPut = 4096;
    private const long NoPrecede = 8192;
    private const long NoSucceed = 16384;
    private const long PostedTag = 0;
    private const long CompletedTag = 1;

    public static void Mark(MpiCall call, Term window, EpochKind kind, Term? target = null, Message? memory = null) =>
        call.Evaluator.Emit(
            new Epoch
            {
                Site = call.Site,
                Function = call.Name,
                Window = call.Channel(window),
                Kind = kind,
                Target = target,
                Memory = memory,
            }
        );

    public static void RequireClosed(MpiCall call, Term window)
    {
        RequireNoAccessEpoch(call, window);
        Forbid(call, Has(call, window, Trait.IsPosted), "after MPI_Win_post, without MPI_Win_wait");
    }

    public static void Fence(MpiCall call)
    {
        (Term asserted, Term window) = (call[0], call[1]);
        RequireAssertions(call, asserted, NoStore | NoPut | NoPrecede | NoSucceed);
        Term accessed = Has(call, window, Trait.HasFencedAccess);
        Forbid(
            call,
            Term.And(accessed, Term.Truth(Term.BitAnd(asserted, NoPrecede))),
            "with MPI_MODE_NOPRECEDE, although it completes accesses"
        );
        Set(call, window, Trait.HasFencedAccess, Term.False);

        // A later fence may be there only to close an epoch. The first can only open one, and accesses before the second lie in that.
        Term stage = call.Objects.Get(call, window, Trait.FenceStage);
        Forbid(
            call,
            Term.And(Term.Equal(stage, 2), Term.Equal(Term.BitAnd(asserted, NoPrecede), 0)),
            "to close an epoch within which it has opened another"
        );
        Set(call, window, Trait.FenceStage, Term.Ite(Term.Equal(stage, 0), 1, 3));
        RequireClosed(call, window);
        Mark(call, window, EpochKind.Close);
        Collectives.Meet(call, window, Flow.AllToAll, sameSite: false, Term.BitAnd(asserted, NoPrecede | NoSucceed));
        Set(call, window, Trait.IsFenced, Term.Equal(Term.BitAnd(asserted, NoSucceed), 0));
    }

    public static void Lock(MpiCall call)
    {
        (Term target, Term window) = (call[1], call[3]);
        call.Reject(
            Term.Not(Term.Within(call[0], Exclusive, Exclusive + 2)),
            "a lock type that is neither MPI_LOCK_EXCLUSIVE nor MPI_LOCK_SHARED"
        );
        RequireAssertions(call, call[2], NoCheck);
        OnTarget(call, window, target, () =>
        {
            RequireNoAccessEpoch(call, window, allowsLocks: true);
            Set(call, window, Trait.Locks, call.Objects.Get(call, window, Trait.Locks) + 1);
            call.If(
                Term.Equal(call[0], Exclusive),
                () => Mark(call, window, EpochKind.ExclusiveLock, target),
                () => Mark(call, window, EpochKind.SharedLock, target)
            );
        });
    }

    public static void Unlock(MpiCall call) => OnTarget(call, call[1], call[0], () =>
        {
            Term locks = call.Objects.Get(call, call[1], Trait.Locks);
            Forbid(call, Term.Less(locks, 1), "without holding a lock", Trait.Locks);
            Set(call, call[1], Trait.Locks, locks - 1);
            Mark(call, call[1], EpochKind.Unlock, call[0]);
        });

    public static void LockAll(MpiCall call)
    {
        RequireAssertions(call, call[0], NoCheck);
        RequireNoAccessEpoch(call, call[1]);
        Set(call, call[1], Trait.IsAllLocked, Term.True);
        Mark(call, call[1], EpochKind.SharedLock);
    }

    public static void UnlockAll(MpiCall call)
    {
        Forbid(call, Term.Not(Has(call, call[0], Trait.IsAllLocked)), "without MPI_Win_lock_all", Trait.IsAllLocked);
        Set(call, call[0], Trait.IsAllLocked, Term.False);
        Mark(call, call[0], EpochKind.Unlock);
    }

    public static void Flush(MpiCall call, EpochKind kind, bool all)
    {
        Term window = call[all ? 0 : 1];
        void Complete()
        {
            Forbid(call, Term.Not(IsLocked(call, window)), "without holding a lock", Trait.Locks);
            Mark(call, window, kind, all ? null : call[0]);
        }

        if (all)
        {
            Complete();
        }
        else
        {
            OnTarget(call, window, call[0], Complete);
        }
    }

    // The four calls of general active target synchronisation are the signals that the standard itself explains them by.
    public static void Post(MpiCall call)
    {
        RequireAssertions(call, call[1], NoCheck | NoStore | NoPut);
        Forbid(call, Has(call, call[2], Trait.IsPosted), "again, without MPI_Win_wait");
        Open(call, Trait.IsPosted, Trait.PostGroup, PostKind.BufferedSend);
    }

    public static void Start(MpiCall call)
    {
        RequireAssertions(call, call[1], NoCheck);
        RequireNoAccessEpoch(call, call[2]);
        Open(call, Trait.IsStarted, Trait.StartGroup, PostKind.Receive);
    }

    public static void Complete(MpiCall call)
    {
        Forbid(call, Term.Not(Has(call, call[0], Trait.IsStarted)), "without MPI_Win_start", Trait.IsStarted);
        Mark(call, call[0], EpochKind.Close);
        Close(call, Trait.IsStarted, Trait.StartGroup, PostKind.BufferedSend);
    }

    public static void Wait(MpiCall call)
    {
        Forbid(call, Term.Not(Has(call, call[0], Trait.IsPosted)), "without MPI_Win_post", Trait.IsPosted);
        Close(call, Trait.IsPosted, Trait.PostGroup, PostKind.Receive);
    }

    // With several origins, no one message tells whether all have finished.
    public static void Test(MpiCall call)
    {
        (Term channel, Term group) = (
            call.Channel(call[0]),
            Groups.Of(call.Objects.Get(call, call[0], Trait.PostGroup))
        );
        if (call.Here(Groups.Count(group)) != Term.One)
        {
            call.Decline("is supported only for a group of one rank", group);
            return;
        }

        var poll = new Probe
        {
            Site = call.Site,
            Function = call.Name,
            Communicator = channel,
            Peer = PeerIn(channel, group, 0),
            Tag = CompletedTag,
            IsPoll = true,
        };
        call.Evaluator.Emit(poll);
        call.If(Requests.Flag(call, poll, call[1]), () => Wait(call));
    }

    /// <summary>
    /// A put, a get or an accumulation. Each side is the index of its first argument, or null; <paramref name="target"/> is that of the rank.
    /// </summary>
    public static void Access(MpiCall call, int? origin, int? result, int target, bool hasOperator)
    {
        Message? Side(int? index) => index is { } at ? new Message(call[at], call[at + 1], call[at + 2]) : null;
        Term? op = hasOperator ? call[target + 4] : null;
        Access(
            call,
            call[target + (hasOperator ? 5 : 4)],
            call[target],
            new Message(call[target + 1], call[target + 2], call[target + 3]),
            op,
            (origin, Side(origin)),
            (result, Side(result))
        );
    }

    /// <summary>MPI_Fetch_and_op, and with <paramref name="swaps"/> MPI_Compare_and_swap.</summary>
    public static void AccessOne(MpiCall call, bool swaps)
    {
        int at = swaps ? 3 : 2;
        Message One(int index) => new(call[index], 1, call[at]);
        Access(
            call,
            call[6],
            call[at + 1],
            One(at + 2),
            swaps ? (long)Reduction.Replace : call[5],
            (0, One(0)),
            (at - 1, One(at - 1))
        );
    }

    private static void Access(
        MpiCall call,
        Term window,
        Term target,
        Message remote,
        Term? op,
        (int? Index, Message? Data) sent,
        (int? Index, Message? Data) received
    )
    {
        Term? request = call.Function.Form == Form.Immediate ? Requests.New(call) : null;
        sent = op == Term.Int((long)Reduction.NoOp) && received.Data is not null ? default : sent;
        if (op is not null)
        {
            Collectives.CheckOperator(call, op, remote.Datatype, oneSided: true);
        }

        OnTarget(call, window, target, () =>
        {
            foreach (
                ((int? index, Message? data), bool writes) in new[] { (sent, false), (received, true) }.Where(each =>
                    each.Item1.Data is not null
                )
            )
            {
                Parameters.Count(call, data!.Count);
                Buffers.Check(call, index!.Value, data.Count, Parameters.Datatype(call, data.Datatype), writes);
                CheckTransfer(call, writes ? remote : data, writes ? data : remote);
                call.Evaluator.Watch(data.Address);
            }

            RequireEpoch(call, window, needsLock: request is not null);
            call.Evaluator.Emit(
                new RemoteAccess
                {
                    Site = call.Site,
                    Function = call.Name,
                    Window = call.Channel(window),
                    Target = target,
                    Sent = sent.Data is null ? null : Buffers.ForTree(sent.Data),
                    Received = received.Data is null ? null : Buffers.ForTree(received.Data),
                    Remote = remote,
                    Operator = op,
                    Request = request,
                }
            );
            if (received.Data is { } message)
            {
                Deliveries.Fill(call, received.Index!.Value, message, Deliveries.Unknown(call));
            }
        });

        if (request is not null)
        {
            Requests.Launch(
                call,
                new Collective
                {
                    Site = call.Site,
                    Function = call.Name,
                    Name = call.Function.Operation,
                    Flow = Flow.None,
                    Communicator = MpiConstants.CommSelf,
                    Request = request,
                    IsBlocking = false,
                }
            );
        }
    }

    private static void CheckTransfer(MpiCall call, Message from, Message to)
    {
        if (Signatures.Difference(from.Count, from.Datatype, to.Count, to.Datatype) is var (given, taken))
        {
            call.Forbid(
                Term.True,
                FindingCode.TypeMismatch,
                $"{{rank}} calls '{call.Name}' to move {given} into {taken}"
            );
        }

        (Term bytes, Term room) = (PairRules.Bytes(from), PairRules.Bytes(to));
        call.Forbid(
            Term.Less(room, bytes),
            FindingCode.Truncation,
            $"{{rank}} calls '{call.Name}' to move {{0}} bytes into room for {{1}}",
            [bytes, room]
        );
    }

    private static void RequireEpoch(MpiCall call, Term window, bool needsLock)
    {
        Term other = Term.Or(IsLocked(call, window), needsLock ? Term.False : Has(call, window, Trait.IsStarted));
        Term fenced = needsLock ? Term.False : Has(call, window, Trait.IsFenced);
        Forbid(
            call,
            Term.Not(Term.Or(other, fenced)),
            needsLock ? "without holding a lock" : "outside an epoch",
            Trait.IsFenced,
            Trait.Locks,
            Trait.IsAllLocked,
            Trait.IsStarted
        );
        call.If(Term.Not(other), () => Set(call, window, Trait.HasFencedAccess, Term.True));
        call.If(
            Term.And(Term.And(other, fenced), Term.Equal(call.Objects.Get(call, window, Trait.FenceStage), 1)),
            () => Set(call, window, Trait.FenceStage, 2)
        );
    }

    private static void RequireNoAccessEpoch(MpiCall call, Term window, bool allowsLocks = false)
    {
        Forbid(
            call,
            Has(call, window, Trait.HasFencedAccess),
            "while accesses wait for a closing MPI_Win_fence",
            Trait.HasFencedAccess
        );
        Forbid(
            call,
            allowsLocks ? Has(call, window, Trait.IsAllLocked) : IsLocked(call, window),
            "while it holds a lock on the window",
            Trait.Locks,
            Trait.IsAllLocked
        );
        Forbid(
            call,
            Has(call, window, Trait.IsStarted),
            "after MPI_Win_start, without MPI_Win_complete",
            Trait.IsStarted
        );
    }

    private static void Open(MpiCall call, Trait state, Trait members, PostKind signal)
    {
        Set(call, call[2], state, Term.True);
        Set(call, call[2], members, call[0]);
        Signal(call, call[2], Groups.Of(call[0]), signal, PostedTag);
    }

    private static void Close(MpiCall call, Trait state, Trait members, PostKind signal)
    {
        Signal(call, call[0], Groups.Of(call.Objects.Get(call, call[0], members)), signal, CompletedTag);
        Set(call, call[0], state, Term.False);
    }

    private static void Signal(MpiCall call, Term window, Term group, PostKind kind, long tag)
    {
        Term channel = call.Channel(window);
        void One(Term i) => PointToPoint.Signal(call, kind, channel, PeerIn(channel, group, i), tag);
        if (call.Here(Groups.Count(group)) is var count && count == Term.One)
        {
            One(0);
        }
        else
        {
            call.Evaluator.ForEach(count, call.Site.Span, One);
        }
    }

    private static Term PeerIn(Term channel, Term group, Term position) =>
        Groups.Position(Communicators.Group(channel), Groups.Member(group, position));

    private static void OnTarget(MpiCall call, Term window, Term target, Action action)
    {
        call.RequireRank(target, call.SizeOf(call.Channel(window)), "target", window, MpiConstants.ProcNull);
        call.If(Term.Not(Parameters.Is(target, MpiConstants.ProcNull)), action);
    }

    private static void RequireAssertions(MpiCall call, Term asserted, long allowed) =>
        call.Reject(Term.Truth(Term.BitAnd(asserted, ~allowed)), "an assertion that it does not take, {0}", asserted);

    private static Term IsLocked(MpiCall call, Term window) =>
        Term.Or(Term.Less(0, call.Objects.Get(call, window, Trait.Locks)), Has(call, window, Trait.IsAllLocked));

    private static Term Has(MpiCall call, Term window, Trait trait) => call.Objects.Has(call, window, trait);

    private static void Set(MpiCall call, Term window, Trait trait, Term value) =>
        call.Objects.Set(call, window, trait, value);

    private static void Forbid(MpiCall call, Term broken, string when, params Trait[] trusted) =>
        call.Forbid(
            trusted.Aggregate(broken, (all, trait) => Term.And(all, Objects.IsTracked(call, trait))),
            FindingCode.RmaEpoch,
            $"{{rank}} calls '{call.Name}' {when}"
        );
}
