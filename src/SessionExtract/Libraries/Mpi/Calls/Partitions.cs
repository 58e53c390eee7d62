using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Loops;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// Partitioned messages. A library may hold all partitions back until the last is ready, so that is when the one send
/// starts. Requests pair in the order in which they were made, so each pair has a channel of its own.
/// </summary>
internal static class Partitions
{
    // What tells one stream of requests from another: the direction, the communicator, the peer and the tag.
    private const int EnvelopeSize = 4 * sizeof(long);

    // Keeps the marks of the requests from one call apart.
    private const long MarksApart = 1L << 32;

    private static readonly ProcessField s_made = new("the number of partitioned requests");

    /// <summary>MPI_Psend_init and MPI_Precv_init, and what MPI_Start does with their requests.</summary>
    public static void Prepare(MpiCall call, bool sends)
    {
        if (call.Started is { } request && sends)
        {
            Term waiting = call.Objects.Get(call, request, ObjectField.UnreadyPartitions);
            call.Invocation.Check(
                CallOrderRule.Called(call.Name, Term.Less(0, waiting), "for a request that is still active"),
                onlyIfKnown: true
            );
            call.Objects.Set(call, request, ObjectField.UnreadyPartitions, call[Arg.Partitions]);
            Mark(call, request, 0, call[Arg.Partitions], Term.False);
            return;
        }

        if (call.Started is not null)
        {
            Transfer(call, PostKind.Receive);
            return;
        }

        Term channel = call.Channel(call[Arg.Comm]);
        call.Reject(Term.Less(call[Arg.Partitions], 1), "{0} partitions", call[Arg.Partitions]);
        call.RequireRank(
            call[Arg.Peer],
            call.PeerCount(channel),
            sends ? "destination" : "source",
            call[Arg.Comm],
            MpiConstants.ProcNull
        );
        Parameters.Tag(call, call[Arg.Tag], receives: false);
        Buffers.Check(call, Arg.Buffer, call[Arg.Partitions] * call[Arg.Count], call[Arg.Datatype], writes: !sends);
        Term[] arguments = [.. call.Invocation.Arguments];
        arguments[call.Function.IndexOf(Arg.Comm)] = Communicators.InContext(
            channel,
            Communicators.PartitionedContext(Communicators.Context(channel), PlaceInStream(call, sends))
        );
        call.Store(call[Arg.Request], call.Objects.Create(call, ObjectKind.PersistentRequest, arguments));
    }

    public static void ReadyOne(MpiCall call) => Ready(call, call[Arg.Partition], call[Arg.Partition]);

    public static void ReadyRange(MpiCall call) => Ready(call, call[Arg.Partition], call[Arg.LastPartition]);

    public static void ReadyList(MpiCall call)
    {
        Parameters.Array(call, Arg.Indices, call[Arg.Count], sizeof(int));
        if (call.Items(call[Arg.Indices], call[Arg.Count]) is not { } partitions)
        {
            call.LeaveHole("is given a number of partitions that is not known", call[Arg.Count]);
            return;
        }

        Array.ForEach(partitions, partition => Ready(call, partition, partition));
    }

    /// <summary>MPI_Parrived, which a library may deny until the whole message is there.</summary>
    public static void Arrived(MpiCall call)
    {
        call.If(Term.Not(Parameters.Is(call[Arg.Request], MpiConstants.RequestNull)), () =>
            ForRequest(call, "Precv_init", "receive", (receive, _) =>
                RequirePartition(call, receive, call[Arg.Partition])
            )
        );

        call.LeaveOpen(
            FindingCode.BufferRace,
            $"'{call.Name}' is taken to succeed only once all partitions are there, so early reads of "
                + "others are not seen"
        );
        Requests.Peek(call);
    }

    /// <summary>
    /// A send that has not started cannot be completed, so no call that asks may take it for inactive.
    /// </summary>
    public static void RequireAllReady(MpiCall call, Term request)
    {
        if (!call.ProgramUses("Psend_init") || call.Function.Name == "Parrived")
        {
            return;
        }

        Term unready = Term.Less(0, call.Objects.Get(call, request, ObjectField.UnreadyPartitions));
        if (call.Function.Name is "Wait" or "Waitall" or "Request_free" or "Cancel")
        {
            call.Forbid(
                CallOrderRule.Called(call.Name, unready, "before all partitions of the send are ready"),
                steers: true
            );
        }
        else
        {
            call.If(unready, () =>
                call.Invocation.LeaveHole($"{call.Name} is not supported before all partitions of a send are ready")
            );
        }
    }

    private static void Ready(MpiCall call, Term first, Term last) =>
        ForRequest(call, "Psend_init", "send", (send, request) =>
        {
            Term waiting = call.Objects.Get(call, request, ObjectField.UnreadyPartitions);
            RequirePartition(call, send, first);
            RequirePartition(call, send, last);
            Term marked = Term.Or(IsMarked(call, request, first), IsMarked(call, request, last));
            call.Forbid(
                CallOrderRule.Called(
                    call.Name,
                    Term.Or(marked, Term.AtMost(waiting, last - first)),
                    "for a partition that is ready already, or before 'MPI_Start'"
                )
            );
            Mark(call, request, first, last - first + 1, Term.True);
            waiting -= last - first + 1;
            call.Objects.Set(call, request, ObjectField.UnreadyPartitions, waiting);

            call.LeaveOpen(
                FindingCode.BufferRace,
                "writes to a partition that is ready are not looked for until all are",
                Term.Less(0, waiting)
            );
            call.If(Term.Equal(waiting, 0), () => Transfer(send, PostKind.Send));
        });

    private static void Transfer(MpiCall started, PostKind kind)
    {
        Term[] arguments = [.. started.Invocation.Arguments];
        arguments[started.Function.IndexOf(Arg.Count)] *= started[Arg.Partitions];
        PointToPoint.Transfer(started.With(arguments), kind);
    }

    private static void ForRequest(MpiCall call, string maker, string noun, Action<MpiCall, Term> use)
    {
        Term request = call.Here(call[Arg.Request]);
        foreach ((Term guard, Term one) in request.Alternatives() ?? [new Case(Term.True, request)])
        {
            call.If(guard, () =>
            {
                if (Requests.AsStarted(call, one) is { } made && made.Function.Name == maker)
                {
                    use(made, one);
                }
                else if (one.Op is Op.Int or Op.Handle || ObjectRecords.IsUnset(one) == Term.True)
                {
                    call.Reject(Term.True, $"a request that is not that of a partitioned {noun}");
                }
                else
                {
                    call.Invocation.LeaveHole($"{call.Name} is given a request that is not known", one);
                }
            });
        }
    }

    private static void RequirePartition(MpiCall call, MpiCall made, Term partition) =>
        call.Reject(
            Term.Not(Term.Within(partition, 0, made[Arg.Partitions])),
            "partition {0} of a message that has {1}",
            partition,
            made[Arg.Partitions]
        );

    private static Term MarkOf(MpiCall call, Term request, Term partition) =>
        call.Regions.Hidden((Origin.Of(request), "ready partitions")).Address
        + (request.Args[0] * MarksApart)
        + (partition * sizeof(int));

    private static Term IsMarked(MpiCall call, Term request, Term partition) =>
        Term.Truth(call.Load(MarkOf(call, request, partition)));

    private static void Mark(MpiCall call, Term request, Term first, Term count, Term value) =>
        call.Memory.Fill(
            MarkOf(call, request, first),
            count * sizeof(int),
            new Filling((_, _) => value, IsRanked: false) { Element = Scalar.I32 }
        );

    // How many requests with the same envelope this rank has made before.
    private static Term PlaceInStream(MpiCall call, bool sends)
    {
        Term made = call.Here(call[s_made]);
        if (made.Max > LibraryLimits.MostPartitionedRequests)
        {
            call.Invocation.LeaveHole($"{call.Name} follows a number of such calls that is large or not known", made);
            return 0;
        }

        Term[] envelope = [Term.Bool(sends), call[Arg.Comm], call[Arg.Peer], call[Arg.Tag]];
        Term Slot(Term entry, int field) =>
            call.Regions.Hidden("the partitioned requests").Address + (entry * EnvelopeSize) + (field * sizeof(long));
        Term place = 0;
        for (int entry = 0; entry < made.Max; entry++)
        {
            place += Algebra.All(
                envelope
                    .Select((own, field) => Term.Equal(own, call.Load(Slot(entry, field), Scalar.I64)))
                    .Append(Term.Less(entry, made))
            );
        }

        foreach ((int field, Term value) in envelope.Index())
        {
            call.Memory.Store(Slot(made, field), Scalar.I64, value);
        }

        call[s_made] = made + 1;
        return place;
    }
}
