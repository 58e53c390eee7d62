using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Evaluation.Models;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// How operations start and end: blocking, immediate and persistent forms, and the Wait and Test families.
/// </summary>
internal static class Requests
{
    // The tree needs only the identity of a persistent request, not the arguments that its handle holds.
    private static readonly Query s_identity = new("request", each => each[0].Data
            is Origin { Kind: ObjectKind.PersistentRequest } origin
            ? Term.Handle(origin, each[0].Value, each[0].Args[0])
        : each[0].Op is Op.Int or Op.Handle ? each[0]
        : null);

    private const string NotWithPairs = "is not supported in a program that uses MPI_Isendrecv";

    private static readonly Query s_pairedSend = new("send", each => each[0].Data
            is Origin { Kind: ObjectKind.ExchangeRequest } origin
            ? Term.Handle(origin with { Kind = ObjectKind.Request }, -each[0].Value, each[0].Args)
        : each[0].Op is Op.Int or Op.Handle ? MpiConstants.RequestNull
        : null);

    /// <summary>
    /// For a call that only prepares a persistent request, makes that; the model then has nothing more to do.
    /// </summary>
    public static bool Defer(MpiCall call)
    {
        bool defers = call.Function.Form == CallForm.Persistent && call.Started is null;
        if (defers)
        {
            call.Store(
                call[Arg.Request],
                call.Objects.Create(call, ObjectKind.PersistentRequest, call.Invocation.Arguments)
            );
        }

        return defers;
    }

    public static Term New(MpiCall call) =>
        call.Started ?? call.Objects.NewRequest(call, call.Function.Form == CallForm.Blocking);

    /// <summary>
    /// Emits an operation, and then either its wait, which it returns, or hands its request to the program.
    /// </summary>
    public static Wait? Launch(MpiCall call, Posting operation)
    {
        call.Paths.Emit(operation);
        if (operation.IsBlocking)
        {
            if (HoldsBackAll(operation))
            {
                call.Invocation.StateOf<FileUses>().Meet(call.Invocation);
            }

            return Await(call, operation.Request);
        }

        Watch(call, operation);

        if (call.Started is null)
        {
            call.Store(call[Arg.Request], operation.Request);
        }

        return null;
    }

    private static bool HoldsBackAll(Posting operation) =>
        operation is Collective { Communicator: { IsInt: true, Value: MpiConstants.CommWorld }, Kind: var kind }
        && (
            kind == MpiCollective.Barrier
            || kind == MpiCollective.Allreduce
            || kind == MpiCollective.Allgather
            || kind == MpiCollective.Alltoall
        );

    /// <summary>Records the program's accesses to the buffers of an operation that outlasts its call.</summary>
    public static void Watch(MpiCall call, Posting operation)
    {
        foreach (
            Message message in new[] { operation.Sent, operation.Received }
                .OfType<Message>()
                .Concat(operation.Loans.Select(loan => loan.Memory))
        )
        {
            call.Touches.Watch(message.Address);
            call.Touches.Watch(message.Datatype);
            if (Region.In(message.Address).FirstOrDefault(region => region.IsShared) is { } shared)
            {
                call.Invocation.LeaveOpen(
                    FindingCode.BufferRace,
                    $"a thread or a signal handler may write to '{shared.Name}' while this call is pending"
                );
            }
        }
    }

    /// <summary>The request for a receive, whose completion completes this send too.</summary>
    public static Term Pair(Term send) =>
        Term.Handle(Origin.Of(send)! with { Kind = ObjectKind.ExchangeRequest }, -send.Value, send.Args);

    public static Wait Await(MpiCall call, params Term[] requests)
    {
        var wait = new Wait
        {
            Site = call.Site,
            Function = call.Name,
            Requests = WithPairedSends(call, requests),
        };
        call.Paths.Emit(wait);
        return wait;
    }

    public static void Start(MpiCall call) => StartOne(call, call.Load(call[Arg.Request]));

    /// <summary>The call that made a persistent request, as it is repeated here; null for any other handle.</summary>
    public static MpiCall? AsStarted(MpiCall call, Term request)
    {
        if (request.Data is not Origin { Kind: ObjectKind.PersistentRequest } origin)
        {
            return null;
        }

        (MpiFunction function, Call written) = call.Objects.MakerOf(origin);
        var invocation = new Invocation(
            call.Context,
            call.Invocation.Source,
            call.Name,
            Array.ConvertAll(request.Args[1..], call.Here)
        );
        return new MpiCall(invocation, function)
        {
            Written = written,
            Started = s_identity[request],
            CountType = MpiCall.CountTypeOf(origin.Function),
        };
    }

    /// <summary>Writes whether a request is complete, and leaves it pending.</summary>
    public static void Peek(MpiCall call)
    {
        var poll = new Wait
        {
            Site = call.Site,
            Function = call.Name,
            Requests = [Checked(call, call[Arg.Request])],
            IsPoll = true,
            Keeps = true,
        };
        call.Paths.Emit(poll);
        Flag(call, poll, call[Arg.Flag]);
    }

    public static void StartAll(MpiCall call)
    {
        Parameters.Array(call, Arg.Requests, call[Arg.Count], sizeof(int));
        if (!IsListed(call[Arg.Count]))
        {
            call.LeaveHole("starts a number of requests that is not known", call[Arg.Count]);
            return;
        }

        for (int i = 0; i < call[Arg.Count].Max; i++)
        {
            call.If(Term.Less(i, call[Arg.Count]), () => StartOne(call, call.Element(call[Arg.Requests], i)));
        }
    }

    /// <summary>MPI_Wait, MPI_Test and MPI_Request_get_status.</summary>
    public static void CompleteOne(MpiCall call, bool polls, bool keeps = false)
    {
        Term handle = keeps ? call[Arg.Request] : call.Load(call[Arg.Request]);
        var wait = new Wait
        {
            Site = call.Site,
            Function = call.Name,
            Requests = WithPairedSends(call, Checked(call, handle)),
            IsPoll = polls,
            Keeps = keeps,
        };
        call.Paths.Emit(wait);
        Term done = polls ? Flag(call, wait, call[Arg.Flag]) : Term.True;
        if (!keeps && Completed(call, handle) is var after && after != handle)
        {
            call.Store(call[Arg.Request], Term.Ite(done, after, handle));
        }

        Statuses.Write(call, call[Arg.Status], Statuses.Of(call, wait, 0));
    }

    public static void CompleteAll(MpiCall call, bool polls)
    {
        (Term count, Term array) = (call[Arg.Count], call[Arg.Requests]);
        Parameters.Array(call, Arg.Requests, count, sizeof(int));
        Statuses.CheckRoom(call, count);
        Filling before = call.Memory.Snapshot(array);
        if (IsListed(count) || polls)
        {
            if (Many(call, WaitMode.All, polls) is { } wait)
            {
                Term done = polls ? Flag(call, wait, call[Arg.Flag]) : Term.True;
                Retire(call, wait, _ => done);
                Statuses.WriteMany(call, call[Arg.Statuses], count, (place, field) =>
                    place.IsInt ? Statuses.Of(call, wait, (int)place.Value)(field) : null
                );
            }

            return;
        }

        call.Paths.ForEach(count, call.Site.Span, k => Await(call, Checked(call, call.Element(array, k))));
        call.Memory.Fill(
            array,
            count * sizeof(int),
            new Filling((at, _) => Completed(call, before.Value(at, Scalar.I32)!), before.IsRanked)
        );
        Statuses.WriteMany(call, call[Arg.Statuses], count, (_, _) => null);
    }

    public static void CompleteAny(MpiCall call, bool polls)
    {
        Parameters.Array(call, Arg.Requests, call[Arg.Count], sizeof(int));
        if (
            !polls
            && call.Setting.Options.Size is null
            && !IsListed(call[Arg.Count])
            && call[Arg.Count].Has(Traits.Size)
            && !HasPersistent(call)
            && !HasPairs(call)
        )
        {
            OpenRequests.CompleteAny(call);
        }
        else if (Many(call, WaitMode.Any, polls) is { } wait)
        {
            Term which = call.Context.Drafts.Bind(wait, OutputKind.Which, "index", Scalar.I32);
            Term done = polls ? Flag(call, wait, call[Arg.Flag]) : Term.True;
            Retire(call, wait, i => Term.And(done, Term.Equal(which, i)));
            call.Store(call[Arg.Index], Term.Ite(done, which, MpiConstants.Undefined));
            Statuses.Write(call, call[Arg.Status], Statuses.Of(call, wait, 0));
        }
    }

    public static void CompleteSome(MpiCall call, bool polls)
    {
        Parameters.Array(call, Arg.Requests, call[Arg.Count], sizeof(int));
        Parameters.Array(call, Arg.Indices, call[Arg.Count], sizeof(int));
        Statuses.CheckRoom(call, call[Arg.Count]);
        if (Many(call, WaitMode.Some, polls) is not { } wait)
        {
            return;
        }

        Term[] done =
        [
            .. wait.Requests.Select(
                (_, i) => Term.Truth(call.Context.Drafts.Bind(wait, OutputKind.Done, $"done{i}", Scalar.Bool, i))
            ),
        ];
        var before = new Term[done.Length + 1];
        before[0] = 0;
        for (int i = 0; i < done.Length; i++)
        {
            before[i + 1] = before[i] + call.Context.Drafts.Bind(wait, OutputKind.Done, $"done{i}", Scalar.Bool, i);
        }

        // The request that is reported in a place is the one completed after that many others.
        Term Pick(Term place, Func<int, Term> value) =>
            Enumerable
                .Range(0, done.Length)
                .Reverse()
                .Aggregate(Term.Zero, (rest, i) =>
                    Term.Ite(Term.And(done[i], Term.Equal(before[i], place)), value(i), rest)
                );
        Term returned = polls
            ? Term.Truth(call.Context.Drafts.Bind(wait, OutputKind.Flag, "flag", Scalar.Bool))
            : Term.True;
        call.Store(
            call[Arg.Result],
            Term.Ite(Term.And(returned, Term.Equal(before[^1], 0)), MpiConstants.Undefined, before[^1])
        );
        call.Memory.Fill(
            call[Arg.Indices],
            done.Length * sizeof(int),
            new Filling((at, _) => Pick(at / sizeof(int), i => i), IsRanked: true)
        );
        Statuses.WriteMany(call, call[Arg.Statuses], done.Length, (place, field) =>
            Pick(place, i => Statuses.Of(call, wait, i)(field))
        );
        Retire(call, wait, i => done[i]);
    }

    public static void Free(MpiCall call)
    {
        Term handle = call.Load(call[Arg.Request]);
        call.Reject(Term.Equal(handle, MpiConstants.RequestNull), "MPI_REQUEST_NULL");
        foreach (Term request in WithPairedSends(call, Checked(call, handle)))
        {
            call.Paths.Emit(
                new Abandon
                {
                    Site = call.Site,
                    Function = call.Name,
                    Request = request,
                }
            );
        }

        if (HasPersistent(call))
        {
            call.Objects.Free(call, handle);
        }

        call.Store(call[Arg.Request], MpiConstants.RequestNull);
    }

    public static void Cancel(MpiCall call)
    {
        Term handle = call.Load(call[Arg.Request]);

        call.Reject(Term.Equal(handle, MpiConstants.RequestNull), "MPI_REQUEST_NULL");
        if (HasPairs(call))
        {
            call.LeaveHole(NotWithPairs);
        }

        call.Paths.Emit(
            new Cancel
            {
                Site = call.Site,
                Function = call.Name,
                Request = Checked(call, handle),
            }
        );
    }

    /// <summary>Writes whether a poll succeeded, and gives that as a condition.</summary>
    public static Term Flag(MpiCall call, Communication poll, Term address, Term? certain = null)
    {
        Term flag = Term.Or(
            certain ?? Term.False,
            Term.Truth(call.Context.Drafts.Bind(poll, OutputKind.Flag, "flag", Scalar.Bool))
        );
        call.Store(address, flag);
        return flag;
    }

    private static bool HasPairs(MpiCall call) => call.ProgramUses("Isendrecv", "Isendrecv_replace");

    // The sends come last, so that each request keeps its place for its status.
    private static ImmutableArray<Term> WithPairedSends(MpiCall call, params Term[] requests) =>
        HasPairs(call)
            ?
            [
                .. requests,
                .. requests
                    .Select(request => s_pairedSend[request])
                    .Where(send => send != Term.Int(MpiConstants.RequestNull)),
            ]
            : [.. requests];

    private static bool IsListed(Term count) =>
        count.Max
        <= (count.Op is Op.Int or Op.Table ? LibraryLimits.MostListedRequests : LibraryLimits.MostOpenRequests);

    private static bool HasPersistent(MpiCall call) =>
        call.ProgramUses("Start", "Startall", "Send_init", "Recv_init", "Psend_init", "Precv_init");

    // An array of persistent requests must stay the same term, or a loop round its wait would take it for a variable.
    private static Term Completed(MpiCall call, Term handle)
    {
        static bool Stays(Term one) =>
            one.Op is Op.Ite ? Stays(one.Args[1]) && Stays(one.Args[2])
            : one.Op is Op.Select ? one.Args.Skip(1).All(Stays)
            : one
                is { Data: Origin { Kind: ObjectKind.PersistentRequest } }
                    or { IsInt: true, Value: MpiConstants.RequestNull }
                || ObjectRecords.IsUnset(one) == Term.True;

        return !HasPersistent(call) ? MpiConstants.RequestNull
            : handle.Weight < LibraryLimits.MostListedRequests && Stays(handle) ? handle
            : Term.Ite(ObjectRecords.Is(handle, ObjectKind.PersistentRequest), handle, MpiConstants.RequestNull);
    }

    private static Term Checked(MpiCall call, Term handle)
    {
        call.Reject(ObjectRecords.IsUnset(handle), "a request that was never set");
        Partitions.RequireAllReady(call, handle);
        return HasPersistent(call) ? s_identity[handle] : handle;
    }

    private static Wait? Many(MpiCall call, WaitMode mode, bool polls)
    {
        // The array bounds a count that is open.
        Term count = call[Arg.Count];
        long most =
            IsListed(count) ? count.Max
            : Place.Of(call[Arg.Requests]) is [{ Region.CurrentSize: { IsInt: true } size, Offset.IsInt: true } place]
            && !count.Has(Traits.Size)
                ? (size.Value - place.Offset.Value) / sizeof(int)
            : long.MaxValue;
        if (most > LibraryLimits.MostListedRequests)
        {
            call.LeaveHole("is given a number of requests that is not known", count);
            return null;
        }

        if (mode != WaitMode.All && HasPairs(call))
        {
            call.LeaveHole(NotWithPairs);
            return null;
        }

        Term Request(int i) =>
            Checked(call, Term.Ite(Term.Less(i, count), call.Element(call[Arg.Requests], i), MpiConstants.RequestNull));
        var wait = new Wait
        {
            Site = call.Site,
            Function = call.Name,
            Requests = WithPairedSends(call, [.. Enumerable.Range(0, (int)Math.Max(most, 0)).Select(Request)]),
            Mode = mode,
            IsPoll = polls,
        };
        call.Paths.Emit(wait);
        return wait;
    }

    private static void Retire(MpiCall call, Wait wait, Func<int, Term> done)
    {
        for (int i = 0; i < wait.Requests.Length; i++)
        {
            Term handle = call.Element(call[Arg.Requests], i);
            Term ends = Term.And(Term.Less(i, call[Arg.Count]), done(i));
            if (Completed(call, handle) is var after && after != handle)
            {
                call.Memory.Store(call[Arg.Requests] + (i * sizeof(int)), Scalar.I32, Term.Ite(ends, after, handle));
            }
        }
    }

    private static void StartOne(MpiCall call, Term handle)
    {
        call.Reject(Term.Equal(handle, MpiConstants.RequestNull), "MPI_REQUEST_NULL");
        call.Reject(ObjectRecords.IsUnset(handle), "a request that was never set");
        call.Forbid(
            CallOrderRule.Called(
                call.Name,
                call.Objects.Has(call, handle, ObjectField.IsFreed),
                "with a request that it has freed"
            )
        );
        foreach ((Term guard, Term one) in handle.Alternatives() ?? [new Case(Term.True, handle)])
        {
            call.If(guard, () =>
            {
                if (AsStarted(call, one) is { } started)
                {
                    started.Function.Model!(started);
                }
                else if (one.Op is Op.Int or Op.Handle)
                {
                    call.Reject(Term.True, "a request that is not persistent");
                }
                else if (ObjectRecords.IsUnset(one) != Term.True)
                {
                    call.Invocation.LeaveHole($"{call.Name} starts a request that is not known", one);
                }
            });
        }
    }
}
