using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>How operations start and end: blocking, immediate and persistent forms, and the Wait and Test families.</summary>
internal static class Requests
{
    private const int MostListed = 4096;
    private const int MostOpenListed = 64;

    // The tree needs only the identity of a persistent request, not the arguments that its handle holds.
    private static readonly Query s_identity = new("request", each => each[0].Data
            is Origin { Kind: ObjectKind.PersistentRequest } origin
            ? Term.Handle(origin, each[0].Value, each[0].Args[0])
        : each[0].Op is Op.Int or Op.Handle ? each[0]
        : null);

    /// <summary>For a call that only prepares a persistent request, makes that; the model then has nothing more to do.</summary>
    public static bool Defer(MpiCall call)
    {
        bool defers = call.Function.Form == Form.Persistent && call.Started is null;
        if (defers)
        {
            call.Store(call.Last, call.Objects.Create(call, ObjectKind.PersistentRequest, call.Invocation.Arguments));
        }

        return defers;
    }

    public static Term New(MpiCall call) =>
        call.Started ?? call.Objects.NewRequest(call, call.Function.Form == Form.Blocking);

    /// <summary>Emits an operation, and then either its wait, which it returns, or hands its request to the program.</summary>
    public static Wait? Launch(MpiCall call, Posting operation)
    {
        call.Evaluator.Emit(operation);
        if (operation.IsBlocking)
        {
            return Await(call, operation.Request);
        }

        foreach (Message message in new[] { operation.Sent, operation.Received }.OfType<Message>())
        {
            call.Evaluator.Watch(message.Address);
            call.Evaluator.Watch(message.Datatype);
        }

        if (call.Started is null)
        {
            call.Store(call.Last, operation.Request);
        }

        return null;
    }

    public static Wait Await(MpiCall call, params Term[] requests)
    {
        var wait = new Wait
        {
            Site = call.Site,
            Function = call.Name,
            Requests = [.. requests],
        };
        call.Evaluator.Emit(wait);
        return wait;
    }

    public static void Start(MpiCall call) => StartOne(call, call.Load(call[0]));

    public static void StartAll(MpiCall call)
    {
        Parameters.Array(call, 1, call[0], sizeof(int));
        if (!IsListed(call[0]))
        {
            call.Decline("starts a number of requests that is not known", call[0]);
            return;
        }

        for (int i = 0; i < call[0].Max; i++)
        {
            call.If(Term.Less(i, call[0]), () => StartOne(call, call.Element(call[1], i)));
        }
    }

    /// <summary>MPI_Wait, MPI_Test and MPI_Request_get_status.</summary>
    public static void CompleteOne(MpiCall call, bool polls, bool keeps = false)
    {
        Term handle = keeps ? call[0] : call.Load(call[0]);
        var wait = new Wait
        {
            Site = call.Site,
            Function = call.Name,
            Requests = [Checked(call, handle)],
            IsPoll = polls,
            Keeps = keeps,
        };
        call.Evaluator.Emit(wait);
        Term done = polls ? Flag(call, wait, call[1]) : Term.True;
        if (!keeps)
        {
            call.Store(call[0], Term.Ite(done, Completed(call, handle), handle));
        }

        Statuses.Write(call, call.Last, Statuses.Of(wait, 0));
    }

    public static void CompleteAll(MpiCall call, bool polls)
    {
        (Term count, Term array) = (call[0], call[1]);
        Parameters.Array(call, 1, count, sizeof(int));
        Statuses.CheckRoom(call, call.Function.Signature.Length - 1, count);
        Filling before = call.Evaluator.Snapshot(array);
        if (IsListed(count) || polls)
        {
            if (Many(call, WaitMode.All, polls) is { } wait)
            {
                Term done = polls ? Flag(call, wait, call[2]) : Term.True;
                Retire(call, wait, _ => done);
                Statuses.WriteMany(call, call.Last, count, (place, field) =>
                    place.IsInt ? Statuses.Of(wait, (int)place.Value)(field) : null
                );
            }

            return;
        }

        call.Evaluator.ForEach(count, call.Site.Span, k => Await(call, Checked(call, call.Element(array, k))));
        call.Evaluator.Fill(
            array,
            count * sizeof(int),
            new Filling((at, _) => Completed(call, before.Value(at, Scalar.I32)!), before.IsRanked)
        );
        Statuses.WriteMany(call, call.Last, count, (_, _) => null);
    }

    public static void CompleteAny(MpiCall call, bool polls)
    {
        Parameters.Array(call, 1, call[0], sizeof(int));
        if (Many(call, WaitMode.Any, polls) is { } wait)
        {
            Term which = Invocation.Bind(wait, OutputKind.Which, "index", Scalar.I32);
            Term done = polls ? Flag(call, wait, call[3]) : Term.True;
            Retire(call, wait, i => Term.And(done, Term.Equal(which, i)));
            call.Store(call[2], Term.Ite(done, which, MpiConstants.Undefined));
            Statuses.Write(call, call.Last, Statuses.Of(wait, 0));
        }
    }

    public static void CompleteSome(MpiCall call, bool polls)
    {
        Parameters.Array(call, 1, call[0], sizeof(int));
        if (Many(call, WaitMode.Some, polls) is not { } wait)
        {
            return;
        }

        Term[] done =
        [
            .. wait.Requests.Select(
                (_, i) => Term.Truth(Invocation.Bind(wait, OutputKind.Done, $"done{i}", Scalar.Bool, i))
            ),
        ];
        var before = new Term[done.Length + 1];
        before[0] = 0;
        for (int i = 0; i < done.Length; i++)
        {
            before[i + 1] = before[i] + Invocation.Bind(wait, OutputKind.Done, $"done{i}", Scalar.Bool, i);
        }

        // The request that is reported in a place is the one completed after that many others.
        Term Pick(Term place, Func<int, Term> value) =>
            Enumerable
                .Range(0, done.Length)
                .Reverse()
                .Aggregate(Term.Zero, (rest, i) =>
                    Term.Ite(Term.And(done[i], Term.Equal(before[i], place)), value(i), rest)
                );
        Term returned = polls ? Term.Truth(Invocation.Bind(wait, OutputKind.Flag, "flag", Scalar.Bool)) : Term.True;
        call.Store(
            call[2],
            Term.Ite(Term.And(returned, Term.Equal(before[^1], 0)), MpiConstants.Undefined, before[^1])
        );
        call.Evaluator.Fill(
            call[3],
            done.Length * sizeof(int),
            new Filling((at, _) => Pick(at / sizeof(int), i => i), IsRanked: true)
        );
        Statuses.WriteMany(call, call.Last, done.Length, (place, field) =>
            Pick(place, i => Statuses.Of(wait, i)(field))
        );
        Retire(call, wait, i => done[i]);
    }

    public static void Free(MpiCall call)
    {
        Term handle = call.Load(call[0]);
        call.Reject(Term.Equal(handle, MpiConstants.RequestNull), "MPI_REQUEST_NULL");
        call.Evaluator.Emit(
            new Abandon
            {
                Site = call.Site,
                Function = call.Name,
                Request = Checked(call, handle),
            }
        );
        if (HasPersistent(call))
        {
            call.Objects.Free(call, handle);
        }

        call.Store(call[0], MpiConstants.RequestNull);
    }

    public static void Cancel(MpiCall call)
    {
        Term handle = call.Load(call[0]);
        call.Reject(Term.Equal(handle, MpiConstants.RequestNull), "MPI_REQUEST_NULL");
        call.Evaluator.Emit(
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
            Term.Truth(Invocation.Bind(poll, OutputKind.Flag, "flag", Scalar.Bool))
        );
        call.Store(address, flag);
        return flag;
    }

    private static bool IsListed(Term count) =>
        count.Max <= (count.Op is Op.Int or Op.Table ? MostListed : MostOpenListed);

    private static bool HasPersistent(MpiCall call) => call.ProgramUses("Start", "Startall", "Send_init", "Recv_init");

    // An array of persistent requests must stay the same term, or a loop round its wait would take it for a variable.
    private static Term Completed(MpiCall call, Term handle)
    {
        static bool Stays(Term one) =>
            one.Op is Op.Ite ? Stays(one.Args[1]) && Stays(one.Args[2])
            : one.Op is Op.Select ? one.Args.Skip(1).All(Stays)
            : one
                is { Data: Origin { Kind: ObjectKind.PersistentRequest } }
                    or { IsInt: true, Value: MpiConstants.RequestNull }
                || Objects.IsUnset(one) == Term.True;

        return !HasPersistent(call) ? MpiConstants.RequestNull
            : handle.Weight < MostListed && Stays(handle) ? handle
            : Term.Ite(Objects.Is(handle, ObjectKind.PersistentRequest), handle, MpiConstants.RequestNull);
    }

    private static Term Checked(MpiCall call, Term handle)
    {
        call.Reject(Objects.IsUnset(handle), "a request that was never set");
        return HasPersistent(call) ? s_identity[handle] : handle;
    }

    private static Wait? Many(MpiCall call, WaitMode mode, bool polls)
    {
        // The array bounds a count that is open.
        Term count = call[0];
        long most =
            IsListed(count) ? count.Max
            : Place.Of(call[1]) is [{ Region.Size: { IsInt: true } size, Offset.IsInt: true } place]
            && !count.Has(Traits.Size)
                ? (size.Value - place.Offset.Value) / sizeof(int)
            : long.MaxValue;
        if (most > MostListed)
        {
            call.Decline("is given a number of requests that is not known", count);
            return null;
        }

        Term Request(int i) =>
            Checked(call, Term.Ite(Term.Less(i, count), call.Element(call[1], i), MpiConstants.RequestNull));
        var wait = new Wait
        {
            Site = call.Site,
            Function = call.Name,
            Requests = [.. Enumerable.Range(0, (int)Math.Max(most, 0)).Select(Request)],
            Mode = mode,
            IsPoll = polls,
        };
        call.Evaluator.Emit(wait);
        return wait;
    }

    private static void Retire(MpiCall call, Wait wait, Func<int, Term> done)
    {
        for (int i = 0; i < wait.Requests.Length; i++)
        {
            Term handle = call.Element(call[1], i);
            Term ends = Term.And(Term.Less(i, call[0]), done(i));
            call.Evaluator.Store(
                call[1] + (i * sizeof(int)),
                Scalar.I32,
                Term.Ite(ends, Completed(call, handle), handle)
            );
        }
    }

    private static void StartOne(MpiCall call, Term handle)
    {
        call.Reject(Term.Equal(handle, MpiConstants.RequestNull), "MPI_REQUEST_NULL");
        call.Reject(Objects.IsUnset(handle), "a request that was never set");
        call.Forbid(
            call.Objects.Has(call, handle, Trait.IsFreed),
            FindingCode.CallOrder,
            $"{{rank}} calls '{call.Name}' with a request that it has freed"
        );
        foreach ((Term guard, Term one) in handle.Alternatives() ?? [new Case(Term.True, handle)])
        {
            call.If(guard, () =>
            {
                if (one.Data is Origin { Kind: ObjectKind.PersistentRequest } origin)
                {
                    (MpiFunction function, Call written) = call.Objects.MakerOf(origin);
                    var invocation = new Invocation(
                        call.Evaluator,
                        call.Invocation.Source,
                        call.Name,
                        Array.ConvertAll(one.Args[1..], call.Here)
                    );
                    function.Model!(
                        new MpiCall(invocation, function)
                        {
                            Written = written,
                            Started = s_identity[one],
                            CountType = MpiCall.CountTypeOf(origin.Function),
                        }
                    );
                }
                else if (one.Op is Op.Int or Op.Handle)
                {
                    call.Reject(Term.True, "a request that is not persistent");
                }
                else if (Objects.IsUnset(one) != Term.True)
                {
                    call.Invocation.Decline($"{call.Name} starts a request that is not known", one);
                }
            });
        }
    }
}
