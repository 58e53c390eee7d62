using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>Sends, receives and probes.</summary>
internal static class PointToPoint
{
    private static readonly Query[] s_envelope =
    [
        .. Enumerable
            .Range(1, 3)
            .Select(field => new Query("matched", each => each[0].Data is Origin { Kind: ObjectKind.Message }
                    ? each[0].Args[field]
                : each[0].IsInt
                    ? (
                        field == 1 ? MpiConstants.CommSelf
                        : field == 2 ? MpiConstants.ProcNull
                        : 0
                    )
                : null)),
    ];

    public static void Transfer(MpiCall call, PostKind kind)
    {
        var end = new End(kind, 0, call[1], call[2], call[3], 4, call[5]);
        Check(call, end);
        if (!Requests.Defer(call))
        {
            Post post = Make(call, end, Requests.New(call), call.Function.Form == Form.Blocking);
            Finish(call, post, 0, Requests.Launch(call, post), 0);
        }
    }

    /// <summary>MPI_Sendrecv, and with <paramref name="replaces"/> the form that has one buffer.</summary>
    public static void Exchange(MpiCall call, bool replaces)
    {
        Term comm = call[replaces ? 7 : 10];
        var send = new End(PostKind.Send, 0, call[1], call[2], call[3], 4, comm);
        End receive = replaces
            ? new End(PostKind.Receive, 0, call[1], call[2], call[5], 6, comm)
            : new End(PostKind.Receive, 5, call[6], call[7], call[8], 9, comm);
        Check(call, send);
        Check(call, receive);
        Post sent = Make(call, send, Requests.New(call), isBlocking: true, owns: !replaces);
        Post received = Make(call, receive, Requests.New(call), isBlocking: true);
        call.Evaluator.Emit(sent);
        call.Evaluator.Emit(received);
        Finish(call, received, receive.Buffer, Requests.Await(call, sent.Request, received.Request), 1);
    }

    /// <summary>MPI_Probe and MPI_Iprobe, and with <paramref name="matches"/> the forms that give a message.</summary>
    public static void Probe(MpiCall call, bool polls, bool matches = false)
    {
        call.RequireRank(
            call[0],
            call.PeerCount(call.Channel(call[2])),
            "source",
            call[2],
            MpiConstants.AnySource,
            MpiConstants.ProcNull
        );
        Parameters.Tag(call, call[1], receives: true);
        RequireNoMatch(call);
        var probe = new Probe
        {
            Site = call.Site,
            Function = call.Name,
            Communicator = call[2],
            Peer = call[0],
            Tag = call[1],
            IsPoll = polls,
        };
        call.Evaluator.Emit(probe);
        Term found = polls ? Requests.Flag(call, probe, call[3], certain: Term.Not(HasPeer(call[0]))) : Term.True;
        Func<OutputKind, Term> status = Statuses.Of(probe, 0, call[0], call[1]);
        Statuses.Write(call, call.Last, status);
        if (matches)
        {
            // Until it is received, nothing else looks for messages, so its envelope finds it again.
            Term message = Term.Handle(
                new Origin(ObjectKind.Message, call.Name, call.Site),
                0,
                0,
                call[2],
                status(OutputKind.Source),
                status(OutputKind.Tag)
            );
            call.Store(
                call[polls ? 4 : 3],
                Term.Ite(Term.Equal(call[0], MpiConstants.ProcNull), MpiConstants.MessageNoProc, message)
            );
            Process.Set(
                call.Evaluator,
                Process.MatchedMessages,
                Term.And(found, Term.Not(Term.Equal(call[0], MpiConstants.ProcNull)))
            );
        }
    }

    public static void ReceiveMatched(MpiCall call)
    {
        Term message = call.Load(call[3]);
        call.Reject(
            Term.Or(Term.Equal(message, MpiConstants.MessageNull), Objects.IsUnset(message)),
            "no matched message"
        );
        Buffers.Check(call, 0, call[1], call[2], writes: true);
        Process.Set(call.Evaluator, Process.MatchedMessages, 0);
        call.Store(call[3], MpiConstants.MessageNull);
        var post = new Post
        {
            Site = call.Site,
            Function = call.Name,
            Kind = PostKind.Receive,
            Communicator = s_envelope[0][message],
            Peer = s_envelope[1][message],
            Tag = s_envelope[2][message],
            Request = Requests.New(call),
            IsBlocking = call.Function.Form == Form.Blocking,
            Received = Buffers.ForTree(new Message(call[0], call[1], call[2])),
        };
        Finish(call, post, 0, Requests.Launch(call, post), 0);
    }

    public static void Attach(MpiCall call)
    {
        call.Forbid(
            Term.Less(0, Process.Get(call.Evaluator, Process.AttachedSize)),
            FindingCode.CallOrder,
            "{rank} calls 'MPI_Buffer_attach' while another buffer is attached"
        );
        Buffers.Check(call, 0, call[1], MpiConstants.Byte, writes: true);
        Process.Set(call.Evaluator, Process.AttachedAddress, call[0]);
        Process.Set(call.Evaluator, Process.AttachedSize, call[1]);
    }

    public static void Detach(MpiCall call)
    {
        call.Evaluator.Emit(
            new Wait
            {
                Site = call.Site,
                Function = call.Name,
                Requests = [],
                EmptiesBuffer = true,
            }
        );
        call.Store(call[0], Process.Get(call.Evaluator, Process.AttachedAddress), Scalar.Pointer);
        call.Store(call[1], Process.Get(call.Evaluator, Process.AttachedSize), call.CountType);
        Process.Set(call.Evaluator, Process.AttachedSize, 0);
    }

    /// <summary>A message of the library's own, by which one member hands another a value or just a signal. A receive gives the value.</summary>
    public static Term Signal(MpiCall call, PostKind kind, Term channel, Term peer, Term tag, Term? value = null)
    {
        var message = new Message(0, value is null ? 0 : 1, MpiConstants.Long);
        var post = new Post
        {
            Site = call.Site,
            Function = call.Name,
            Kind = kind,
            Communicator = channel,
            Peer = peer,
            Tag = tag,
            TagName = kind == PostKind.Receive ? null : call.Function.Name,
            IsSignal = true,
            Request = call.Objects.NewRequest(call, isBlocking: true),
            IsBlocking = true,
            Sent = kind == PostKind.Receive ? null : message,
            Received = kind == PostKind.Receive ? message : null,
            Reader = kind == PostKind.Receive ? null : _ => value,
        };
        Requests.Launch(call, post);
        return kind == PostKind.Receive && value is not null
            ? Invocation.Bind(post, OutputKind.Data, "remote", Scalar.I64, cell: new Cell(0, Scalar.I64))
            : 0;
    }

    private static void RequireNoMatch(MpiCall call)
    {
        if (call.ProgramUses("Mprobe", "Improbe"))
        {
            call.If(Term.Truth(Process.Get(call.Evaluator, Process.MatchedMessages)), () =>
                call.Invocation.Decline($"{call.Name} comes between a matching probe and its receive")
            );
        }
    }

    private static void Check(MpiCall call, End end)
    {
        bool receives = end.Kind == PostKind.Receive;
        long[] special = receives ? [MpiConstants.ProcNull, MpiConstants.AnySource] : [MpiConstants.ProcNull];
        call.RequireRank(
            end.Peer,
            call.PeerCount(call.Channel(end.Communicator)),
            receives ? "source" : "destination",
            end.Communicator,
            special
        );
        Parameters.Tag(call, call[end.Tag], receives);
        call.If(HasPeer(end.Peer), () => Buffers.Check(call, end.Buffer, end.Count, end.Datatype, receives));
    }

    private static Term HasPeer(Term peer) => Term.Not(Parameters.Is(peer, MpiConstants.ProcNull));

    private static Post Make(MpiCall call, End end, Term request, bool isBlocking, bool owns = true)
    {
        bool receives = end.Kind == PostKind.Receive;
        Message message = Buffers.ForTree(new Message(owns ? call[end.Buffer] : 0, end.Count, end.Datatype));
        if (receives)
        {
            RequireNoMatch(call);
        }
        else if (end.Kind == PostKind.BufferedSend)
        {
            call.Evaluator.Assumptions.Add(
                "the attached buffer has room for all buffered messages together, if it has for each"
            );
            (Term room, Term bytes) = (Process.Get(call.Evaluator, Process.AttachedSize), PairRules.Bytes(message));
            Term none = Term.And(HasPeer(end.Peer), Term.Equal(room, 0));
            Term small = Term.And(HasPeer(end.Peer), Term.And(Term.Less(0, room), Term.Less(room, bytes)));
            call.Invocation.Check(
                none,
                FindingCode.CallOrder,
                "{rank} makes a buffered send before 'MPI_Buffer_attach'",
                [room],
                onlyIfKnown: true
            );
            call.Invocation.Check(
                small,
                FindingCode.BufferOverflow,
                "{rank} makes a buffered send of {0} bytes, but the attached buffer has {1}",
                [bytes, room],
                onlyIfKnown: true
            );
        }

        return new Post
        {
            Site = call.Site,
            Function = call.Name,
            Kind = end.Kind,
            Communicator = end.Communicator,
            Peer = end.Peer,
            Tag = call[end.Tag],
            TagName = (call.Spelling(end.Tag)?.Value as IntLiteral)?.Name is { } name and not "MPI_ANY_TAG"
                ? name
                : null,
            Request = request,
            IsBlocking = isBlocking,
            Sent = receives ? null : message,
            Received = receives ? message : null,
            Reader = receives ? null : Deliveries.Reader(call, call[end.Buffer]),
        };
    }

    private static void Finish(MpiCall call, Post post, int buffer, Wait? wait, int request)
    {
        if (post.Received is { } message)
        {
            call.If(HasPeer(post.Peer), () =>
                Deliveries.Fill(
                    call,
                    buffer,
                    message with
                    {
                        Address = call[buffer],
                    },
                    Deliveries.Bound(call, buffer, post)
                )
            );
            if (wait is not null)
            {
                Statuses.Write(call, call.Last, Statuses.Of(wait, request, post.Peer, post.Tag));
            }
        }
    }

    // The buffer and the tag are indices of arguments, because their spelling matters too.
    private sealed record End(
        PostKind Kind,
        int Buffer,
        Term Count,
        Term Datatype,
        Term Peer,
        int Tag,
        Term Communicator
    );
}
