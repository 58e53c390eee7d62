using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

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

    public static void Mark(
        MpiCall call,
        Term window,
        EpochKind kind,
        Term? target = null,
        Message? memory = null,
        bool lendsMemory = false
    ) =>
        call.Paths.Emit(
            new Epoch
            {
                Site = call.Site,
                Function = call.Name,
                Window = call.Channel(window),
                Kind = kind,
                Target = target,
                Memory = memory,
                Within = memory is null ? null : ObjectAt(memory.Address),
                LendsMemory = lendsMemory,
            }
        );

    public static void RequireClosed(MpiCall call, Term window)
    {
        RequireNoAccessEpoch(call, window);
        Forbid(call, Has(call, window, ObjectField.IsPosted), "after MPI_Win_post, without MPI_Win_wait");
    }

    public static void Fence(MpiCall call)
    {
        (Term asserted, Term window) = (call[Arg.Assertions], call[Arg.Window]);
        RequireAssertions(call, asserted, NoStore | NoPut | NoPrecede | NoSucceed);
        Term accessed = Has(call, window, ObjectField.HasFencedAccess);
        Forbid(
            call,
            Term.And(accessed, Term.Truth(Term.BitAnd(asserted, NoPrecede))),
            "with MPI_MODE_NOPRECEDE, although it completes accesses"
        );
        Set(call, window, ObjectField.HasFencedAccess, Term.False);

        // A later fence may be there only to close an epoch. The first can only open one, and accesses before the
        // second lie in that.
        Term stage = call.Objects.Get(call, window, ObjectField.FenceStage);
        Forbid(
            call,
            Term.And(Term.Equal(stage, 2), Term.Equal(Term.BitAnd(asserted, NoPrecede), 0)),
            "to close an epoch within which it has opened another"
        );
        Set(call, window, ObjectField.FenceStage, Term.Ite(Term.Equal(stage, 0), 1, 3));
        RequireClosed(call, window);
        Mark(call, window, EpochKind.Close);
        Collectives.Meet(call, window, Flow.AllToAll, sameSite: false, Term.BitAnd(asserted, NoPrecede | NoSucceed));
        Set(call, window, ObjectField.IsFenced, Term.Equal(Term.BitAnd(asserted, NoSucceed), 0));
    }

    public static void Lock(MpiCall call)
    {
        (Term target, Term window) = (call[Arg.Target], call[Arg.Window]);
        call.Reject(
            Term.Not(Term.Within(call[Arg.LockType], Exclusive, Exclusive + 2)),
            "a lock type that is neither MPI_LOCK_EXCLUSIVE nor MPI_LOCK_SHARED"
        );
        RequireAssertions(call, call[Arg.Assertions], NoCheck);
        OnTarget(call, window, target, () =>
        {
            RequireNoAccessEpoch(call, window, allowsLocks: true);
            Set(call, window, ObjectField.Locks, call.Objects.Get(call, window, ObjectField.Locks) + 1);
            call.If(
                Term.Equal(call[Arg.LockType], Exclusive),
                () => Mark(call, window, EpochKind.ExclusiveLock, target),
                () => Mark(call, window, EpochKind.SharedLock, target)
            );
        });
    }

    public static void Unlock(MpiCall call) => OnTarget(call, call[Arg.Window], call[Arg.Target], () =>
        {
            Term locks = call.Objects.Get(call, call[Arg.Window], ObjectField.Locks);
            Forbid(call, Term.Less(locks, 1), "without holding a lock", ObjectField.Locks);
            Set(call, call[Arg.Window], ObjectField.Locks, locks - 1);
            Mark(call, call[Arg.Window], EpochKind.Unlock, call[Arg.Target]);
        });

    public static void LockAll(MpiCall call)
    {
        RequireAssertions(call, call[Arg.Assertions], NoCheck);
        RequireNoAccessEpoch(call, call[Arg.Window]);
        Set(call, call[Arg.Window], ObjectField.IsAllLocked, Term.True);
        Mark(call, call[Arg.Window], EpochKind.SharedLock);
    }

    public static void UnlockAll(MpiCall call)
    {
        Forbid(
            call,
            Term.Not(Has(call, call[Arg.Window], ObjectField.IsAllLocked)),
            "without MPI_Win_lock_all",
            ObjectField.IsAllLocked
        );
        Set(call, call[Arg.Window], ObjectField.IsAllLocked, Term.False);
        Mark(call, call[Arg.Window], EpochKind.Unlock);
    }

    public static void Flush(MpiCall call, EpochKind kind, bool all)
    {
        Term window = call[Arg.Window];
        void Complete()
        {
            Forbid(call, Term.Not(IsLocked(call, window)), "without holding a lock", ObjectField.Locks);
            Mark(call, window, kind, all ? null : call[Arg.Target]);
        }

        if (all)
        {
            Complete();
        }
        else
        {
            OnTarget(call, window, call[Arg.Target], Complete);
        }
    }

    public static void Sync(MpiCall call) =>
        Forbid(
            call,
            Term.Not(IsLocked(call, call[Arg.Window])),
            "without holding a lock",
            ObjectField.Locks,
            ObjectField.IsAllLocked
        );

    // The four calls of general active target synchronisation are the signals that the standard itself explains them
    // by.
    public static void Post(MpiCall call)
    {
        RequireAssertions(call, call[Arg.Assertions], NoCheck | NoStore | NoPut);
        Forbid(call, Has(call, call[Arg.Window], ObjectField.IsPosted), "again, without MPI_Win_wait");
        Open(call, ObjectField.IsPosted, ObjectField.PostGroup, PostKind.BufferedSend);
    }

    public static void Start(MpiCall call)
    {
        RequireAssertions(call, call[Arg.Assertions], NoCheck);
        RequireNoAccessEpoch(call, call[Arg.Window]);
        Open(call, ObjectField.IsStarted, ObjectField.StartGroup, PostKind.Receive);
    }

    public static void Complete(MpiCall call)
    {
        Forbid(
            call,
            Term.Not(Has(call, call[Arg.Window], ObjectField.IsStarted)),
            "without MPI_Win_start",
            ObjectField.IsStarted
        );
        Mark(call, call[Arg.Window], EpochKind.Close);
        Close(call, ObjectField.IsStarted, ObjectField.StartGroup, PostKind.BufferedSend);
    }

    public static void Wait(MpiCall call)
    {
        Forbid(
            call,
            Term.Not(Has(call, call[Arg.Window], ObjectField.IsPosted)),
            "without MPI_Win_post",
            ObjectField.IsPosted
        );
        Close(call, ObjectField.IsPosted, ObjectField.PostGroup, PostKind.Receive);
    }

    // With several origins, no one message tells whether all have finished.
    public static void Test(MpiCall call)
    {
        (Term channel, Term group) = (
            call.Channel(call[Arg.Window]),
            Groups.Of(call.Objects.Get(call, call[Arg.Window], ObjectField.PostGroup))
        );
        if (call.Here(Groups.Count(group)) != Term.One)
        {
            call.LeaveHole("is supported only for a group of one rank", group);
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
        call.Paths.Emit(poll);
        call.If(Requests.Flag(call, poll, call[Arg.Flag]), () => Wait(call));
    }

    /// <summary>A put, a get or an accumulation.</summary>
    public static void Access(MpiCall call, bool sends, bool receives, bool hasOperator) =>
        Access(
            call,
            new Message(call[Arg.Offset], call[Arg.TargetCount], call[Arg.TargetType]),
            hasOperator ? call[Arg.Operator] : null,
            sends ? BufferParameters.Send.In(call) : null,
            receives ? BufferParameters.Receive.In(call) : null
        );

    /// <summary>MPI_Fetch_and_op, and with <paramref name="swaps"/> MPI_Compare_and_swap.</summary>
    public static void AccessOne(MpiCall call, bool swaps)
    {
        Message One(Parameter place) => new(call[place], 1, call[Arg.Datatype]);
        OperatorUse.CheckSingle(call, swaps);
        if (swaps)
        {
            call.If(Term.Not(Parameters.Is(call[Arg.Target], MpiConstants.ProcNull)), () =>
                Buffers.Check(call, Arg.Compared, 1, call[Arg.Datatype], writes: false)
            );
        }

        Access(
            call,
            One(Arg.Offset),
            swaps ? (long)Reduction.Replace : call[Arg.Operator],
            One(Arg.SendBuffer),
            One(Arg.ReceiveBuffer)
        );
    }

    private static void Access(MpiCall call, Message remote, Term? op, Message? sent, Message? received)
    {
        (Term window, Term target) = (call[Arg.Window], call[Arg.Target]);
        Term? request = call.Function.Form == CallForm.Immediate ? Requests.New(call) : null;
        if (op == Term.Int((long)Reduction.NoOp) && received is not null)
        {
            sent = null;
        }

        if (op is not null)
        {
            OperatorUse.Check(call, op, remote.Datatype, oneSided: true);
            call.Reject(
                received is null ? Parameters.Is(op, (long)Reduction.NoOp) : Term.False,
                "MPI_NO_OP, which is only for the calls that fetch"
            );
        }

        OnTarget(call, window, target, () =>
        {
            foreach (
                (Message? data, bool writes) in new[] { (sent, false), (received, true) }.Where(each =>
                    each.Item1 is not null
                )
            )
            {
                Parameters.Count(call, data!.Count);
                Buffers.Check(
                    call,
                    writes ? Arg.ReceiveBuffer : Arg.SendBuffer,
                    data.Count,
                    Parameters.Datatype(call, data.Datatype),
                    writes
                );
                CheckTransfer(call, writes ? remote : data, writes ? data : remote);
                call.Touches.Watch(data.Address);
            }

            RequireEpoch(call, window, needsLock: request is not null);
            RequireInAccessGroup(call, window, target);
            call.Reject(
                Term.Bool(
                    sent is not null
                        && !remote.Datatype.IsInt
                        && new Footprints(MpiDatatypes.Instance).OverlapsItself(remote.Datatype, remote.Count)
                ),
                "a target datatype whose entries overlap"
            );
            call.Paths.Emit(
                new RemoteAccess
                {
                    Site = call.Site,
                    Function = call.Name,
                    Window = call.Channel(window),
                    Target = target,
                    Sent = sent is null ? null : Buffers.ForTree(sent),
                    Received = received is null ? null : Buffers.ForTree(received),
                    Remote = remote,
                    Operator = op,
                    Request = request,
                }
            );
            if (received is { } message)
            {
                Deliveries.Fill(call, Arg.ReceiveBuffer, message, Deliveries.Unknown(call));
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
                    Kind = call.Function.Operation,
                    Flow = Flow.None,
                    Communicator = MpiConstants.CommSelf,
                    Request = request,
                    IsBlocking = false,
                }
            );
        }
    }

    private static (CType, long)? ObjectAt(Term address) =>
        Place.Of(address) is [{ Region: { Type: { } type } region } place]
        && place.Offset - region.Displacement is { IsInt: true } offset
            ? (type, offset.Value)
            : null;

    private static void CheckTransfer(MpiCall call, Message from, Message to)
    {
        if (Signatures.Difference(from.Count, from.Datatype, to.Count, to.Datatype) is var (given, taken))
        {
            call.Forbid(TypeMismatchRule.InOneCall(call.Name, given.Name, taken.Name));
        }

        call.Forbid(
            TruncationRule.InOneCall(call.Name, MpiDatatypes.Instance.Bytes(from), MpiDatatypes.Instance.Bytes(to))
        );
    }

    private static void RequireEpoch(MpiCall call, Term window, bool needsLock)
    {
        Term other = Term.Or(IsLocked(call, window), needsLock ? Term.False : Has(call, window, ObjectField.IsStarted));
        Term fenced = needsLock ? Term.False : Has(call, window, ObjectField.IsFenced);
        Forbid(
            call,
            Term.Not(Term.Or(other, fenced)),
            needsLock ? "without holding a lock" : "outside an epoch",
            ObjectField.IsFenced,
            ObjectField.Locks,
            ObjectField.IsAllLocked,
            ObjectField.IsStarted
        );
        call.If(Term.Not(other), () => Set(call, window, ObjectField.HasFencedAccess, Term.True));
        call.If(
            Term.And(Term.And(other, fenced), Term.Equal(call.Objects.Get(call, window, ObjectField.FenceStage), 1)),
            () => Set(call, window, ObjectField.FenceStage, 2)
        );
    }

    private static void RequireInAccessGroup(MpiCall call, Term window, Term target) =>
        call.If(Has(call, window, ObjectField.IsStarted), () =>
        {
            Term group = Groups.Of(call.Objects.Get(call, window, ObjectField.StartGroup));
            Term member = Groups.Member(Communicators.Group(call.Channel(window)), target);
            call.Forbid(RmaEpochRule.OutsideGroup(call.Name, Term.Not(Groups.Contains(group, member)), target));
        });

    private static void RequireNoAccessEpoch(MpiCall call, Term window, bool allowsLocks = false)
    {
        Forbid(
            call,
            Has(call, window, ObjectField.HasFencedAccess),
            "while accesses wait for a closing MPI_Win_fence",
            ObjectField.HasFencedAccess
        );
        Forbid(
            call,
            allowsLocks ? Has(call, window, ObjectField.IsAllLocked) : IsLocked(call, window),
            "while it holds a lock on the window",
            ObjectField.Locks,
            ObjectField.IsAllLocked
        );
        Forbid(
            call,
            Has(call, window, ObjectField.IsStarted),
            "after MPI_Win_start, without MPI_Win_complete",
            ObjectField.IsStarted
        );
    }

    private static void Open(MpiCall call, ObjectField state, ObjectField members, PostKind signal)
    {
        Set(call, call[Arg.Window], state, Term.True);
        Set(call, call[Arg.Window], members, call[Arg.Group]);
        Signal(call, call[Arg.Window], Groups.Of(call[Arg.Group]), signal, PostedTag);
    }

    private static void Close(MpiCall call, ObjectField state, ObjectField members, PostKind signal)
    {
        Signal(
            call,
            call[Arg.Window],
            Groups.Of(call.Objects.Get(call, call[Arg.Window], members)),
            signal,
            CompletedTag
        );
        Set(call, call[Arg.Window], state, Term.False);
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
            call.Paths.ForEach(count, call.Site.Span, One);
        }
    }

    private static Term PeerIn(Term channel, Term group, Term position) =>
        Groups.Position(Communicators.Group(channel), Groups.Member(group, position));

    private static void OnTarget(MpiCall call, Term window, Term target, Action action)
    {
        call.RequireRank(target, call.SizeOf(call.Channel(window)), "target", window, MpiConstants.ProcNull);
        call.If(Term.Not(Parameters.Is(target, MpiConstants.ProcNull)), action);
    }

    private static void RequireAssertions(MpiCall call, Term asserted, long allowed)
    {
        call.Reject(Term.Truth(Term.BitAnd(asserted, ~allowed)), "an assertion that it does not take, {0}", asserted);

        // Where all locks are shared, none can be in the way.
        long promises =
            NoStore | NoPut | (call.Function.Name == "Win_lock_all" && !call.ProgramUses("Win_lock") ? 0 : NoCheck);
        call.LeaveOpen(
            FindingCode.RmaEpoch,
            $"what '{call.Name}' promises by MPI_MODE_NOCHECK, MPI_MODE_NOSTORE or MPI_MODE_NOPUT is not checked",
            Term.Truth(Term.BitAnd(asserted, promises))
        );
    }

    private static Term IsLocked(MpiCall call, Term window) =>
        Term.Or(
            Term.Less(0, call.Objects.Get(call, window, ObjectField.Locks)),
            Has(call, window, ObjectField.IsAllLocked)
        );

    private static Term Has(MpiCall call, Term window, ObjectField trait) => call.Objects.Has(call, window, trait);

    private static void Set(MpiCall call, Term window, ObjectField trait, Term value) =>
        call.Objects.Set(call, window, trait, value);

    private static void Forbid(MpiCall call, Term broken, string when, params ObjectField[] trusted) =>
        call.Forbid(
            RmaEpochRule.Called(
                call.Name,
                trusted.Aggregate(broken, (all, trait) => Term.And(all, ObjectRecords.IsTracked(call, trait))),
                when
            )
        );
}
