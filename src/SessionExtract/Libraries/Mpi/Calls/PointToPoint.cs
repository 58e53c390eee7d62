using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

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
        var end = new End(kind, BufferParameters.Only, call[Arg.Peer], Arg.Tag);
        Check(call, end);
        if (!Requests.Defer(call))
        {
            Post post = Make(call, end, Requests.New(call), call.Function.Form == CallForm.Blocking);
            Finish(call, post, Arg.Buffer, Requests.Launch(call, post), 0);
        }
    }

    /// <summary>
    /// MPI_Sendrecv or MPI_Isendrecv, and with <paramref name="replaces"/> the form that has one buffer.
    /// </summary>
    public static void Exchange(MpiCall call, bool replaces)
    {
        var send = new End(
            PostKind.Send,
            replaces ? BufferParameters.Only : BufferParameters.Send,
            call[Arg.Destination],
            Arg.SendTag
        );
        var receive = new End(
            PostKind.Receive,
            replaces ? BufferParameters.Only : BufferParameters.Receive,
            call[Arg.Source],
            Arg.ReceiveTag
        );
        Check(call, send);
        Check(call, receive);
        bool blocks = call.Function.Form == CallForm.Blocking;
        Term sending = Requests.New(call);
        Post sent = Make(call, send, sending, blocks, owns: !replaces);
        Post received = Make(call, receive, blocks ? Requests.New(call) : Requests.Pair(sending), blocks);
        call.Paths.Emit(sent);
        if (blocks)
        {
            call.Paths.Emit(received);
            Finish(call, received, receive.Data.Buffer, Requests.Await(call, sent.Request, received.Request), 1);
        }
        else
        {
            Requests.Watch(call, sent);
            Finish(call, received, receive.Data.Buffer, Requests.Launch(call, received), 0);
        }
    }

    /// <summary>MPI_Probe and MPI_Iprobe, and with <paramref name="matches"/> the forms that give a message.</summary>
    public static void Probe(MpiCall call, bool polls, bool matches = false)
    {
        call.RequireRank(
            call[Arg.Source],
            call.PeerCount(call.Channel(call[Arg.Comm])),
            "source",
            call[Arg.Comm],
            MpiConstants.AnySource,
            MpiConstants.ProcNull
        );
        Parameters.Tag(call, call[Arg.Tag], receives: true);
        RequireNoMatch(call);
        var probe = new Probe
        {
            Site = call.Site,
            Function = call.Name,
            Communicator = call[Arg.Comm],
            Peer = call[Arg.Source],
            Tag = call[Arg.Tag],
            IsPoll = polls,
        };
        call.Paths.Emit(probe);
        Term found = polls
            ? Requests.Flag(call, probe, call[Arg.Flag], certain: Term.Not(HasPeer(call[Arg.Source])))
            : Term.True;
        Func<OutputKind, Term> status = Statuses.Of(call, probe, 0, call[Arg.Source], call[Arg.Tag]);
        Statuses.Write(call, call[Arg.Status], status);
        if (matches)
        {
            // Until it is received, nothing else looks for messages, so its envelope finds it again.
            Term message = Term.Handle(
                new Origin(ObjectKind.Message, call.Name, call.Site),
                0,
                0,
                call[Arg.Comm],
                status(OutputKind.Source),
                status(OutputKind.Tag)
            );
            call.Store(
                call[Arg.Message],
                Term.Ite(Term.Equal(call[Arg.Source], MpiConstants.ProcNull), MpiConstants.MessageNoProc, message)
            );
            call[ProcessField.MatchedMessages] = Term.And(
                found,
                Term.Not(Term.Equal(call[Arg.Source], MpiConstants.ProcNull))
            );
        }
    }

    public static void ReceiveMatched(MpiCall call)
    {
        Term message = call.Load(call[Arg.Message]);
        call.Reject(
            Term.Or(Term.Equal(message, MpiConstants.MessageNull), ObjectRecords.IsUnset(message)),
            "no matched message"
        );
        Buffers.Check(call, Arg.Buffer, call[Arg.Count], call[Arg.Datatype], writes: true);
        call[ProcessField.MatchedMessages] = 0;
        call.Store(call[Arg.Message], MpiConstants.MessageNull);
        var post = new Post
        {
            Site = call.Site,
            Function = call.Name,
            Kind = PostKind.Receive,
            Communicator = s_envelope[0][message],
            Peer = s_envelope[1][message],
            Tag = s_envelope[2][message],
            Request = Requests.New(call),
            IsBlocking = call.Function.Form == CallForm.Blocking,
            Received = Buffers.ForTree(new Message(call[Arg.Buffer], call[Arg.Count], call[Arg.Datatype])),
        };
        Finish(call, post, Arg.Buffer, Requests.Launch(call, post), 0);
    }

    public static void Attach(MpiCall call)
    {
        call.Forbid(
            CallOrderRule.Called(
                call.Name,
                Term.Less(0, call[ProcessField.AttachedSize]),
                "while another buffer is attached"
            )
        );
        Buffers.Check(call, Arg.Buffer, call[Arg.Size], MpiConstants.Byte, writes: true);
        call[ProcessField.AttachedAddress] = call[Arg.Buffer];
        call[ProcessField.AttachedSize] = call[Arg.Size];
        call.Touches.Watch(call[Arg.Buffer]);
        foreach (Region region in Region.In(call[Arg.Buffer]))
        {
            call.Touches.Reserved[region] = (offset, bytes) =>
                BufferRaceRule.WhileAttached(MeetsAttached(call, region, offset, bytes));
        }
    }

    public static void Detach(MpiCall call)
    {
        RequireAttachedAlive(call);
        call.Paths.Emit(
            new Wait
            {
                Site = call.Site,
                Function = call.Name,
                Requests = [],
                EmptiesBuffer = true,
            }
        );

        // The buffer is given back first, as programs often have its address stored in the buffer itself.
        Term size = call[ProcessField.AttachedSize];
        call[ProcessField.AttachedSize] = 0;
        call.Store(call[Arg.BaseResult], call[ProcessField.AttachedAddress], Scalar.Pointer);
        call.Store(call[Arg.SizeResult], size, call.CountType);
    }

    /// <summary>
    /// A message of the library's own, by which one member hands another a value or just a signal. A receive gives the
    /// value.
    /// </summary>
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
        };
        if (post.IsSend)
        {
            Deliveries.Offer(call, post, _ => value);
        }

        Requests.Launch(call, post);
        return kind == PostKind.Receive && value is not null
            ? call.Context.Drafts.Bind(post, OutputKind.Data, "remote", Scalar.I64, cell: new Cell(0, Scalar.I64))
            : 0;
    }

    private static Term MeetsAttached(MpiCall call, Region region, Term offset, Term bytes)
    {
        Term size = call[ProcessField.AttachedSize];
        IEnumerable<Term> meets =
            from place in Place.Of(call[ProcessField.AttachedAddress])
            where place.Region == region
            select Algebra.All([
                place.Guard,
                Term.Less(offset, place.Offset + size),
                Term.Less(place.Offset, offset + bytes),
            ]);
        return Algebra.All([Term.Less(0, size), Term.Less(0, bytes), Algebra.Any(meets)]);
    }

    private static void RequireAttachedAlive(MpiCall call)
    {
        foreach (Place place in Place.Of(call[ProcessField.AttachedAddress]).Where(place => place.Region is not null))
        {
            Term attached = Term.And(place.Guard, Term.Less(0, call[ProcessField.AttachedSize]));
            bool hasEnded = call.Memory.HasEnded(place.Region!);
            call.Invocation.Check(
                CallOrderRule.Called(
                    call.Name,
                    hasEnded ? attached : Term.And(attached, call.Memory.ContentOf(place.Region!).Freed),
                    hasEnded
                        ? "after the life of the attached buffer has ended"
                        : "after it has freed the attached buffer"
                ),
                onlyIfKnown: true
            );
        }
    }

    private static void RequireNoMatch(MpiCall call)
    {
        if (call.ProgramUses("Mprobe", "Improbe"))
        {
            call.If(Term.Truth(call[ProcessField.MatchedMessages]), () =>
                call.Invocation.LeaveHole($"{call.Name} comes between a matching probe and its receive")
            );
        }
    }

    private static void Check(MpiCall call, End end)
    {
        bool receives = end.Kind == PostKind.Receive;
        long[] special = receives ? [MpiConstants.ProcNull, MpiConstants.AnySource] : [MpiConstants.ProcNull];
        call.RequireRank(
            end.Peer,
            call.PeerCount(call.Channel(call[Arg.Comm])),
            receives ? "source" : "destination",
            call[Arg.Comm],
            special
        );
        Parameters.Tag(call, call[end.Tag], receives);
        call.If(HasPeer(end.Peer), () =>
            Buffers.Check(call, end.Data.Buffer, call[end.Data.Count], call[end.Data.Datatype], receives)
        );
    }

    private static Term HasPeer(Term peer) => Term.Not(Parameters.Is(peer, MpiConstants.ProcNull));

    private static Post Make(MpiCall call, End end, Term request, bool isBlocking, bool owns = true)
    {
        bool receives = end.Kind == PostKind.Receive;
        Message message = Buffers.ForTree(
            new Message(owns ? call[end.Data.Buffer] : 0, call[end.Data.Count], call[end.Data.Datatype])
        );
        (Term Bytes, Term Room)? staging = null;
        if (receives)
        {
            RequireNoMatch(call);
        }
        else if (end.Kind == PostKind.BufferedSend)
        {
            (Term bytes, Term room) = (
                MpiDatatypes.Instance.Bytes(message) + MpiConstants.BsendOverhead,
                call[ProcessField.AttachedSize]
            );

            // A program that looks at the result may be prepared for a full buffer.
            staging =
                call.Invocation.Source.Result is not null && ErrorHandlers.AreReturned(call) ? null : (bytes, room);
            RequireAttachedAlive(call);
            call.Invocation.Check(CallOrderRule.NothingAttached(HasPeer(end.Peer), room), onlyIfKnown: true);
            call.Invocation.Check(
                BufferOverflowRule.OfAttachedBuffer(HasPeer(end.Peer), bytes, room),
                onlyIfKnown: true
            );
        }

        var post = new Post
        {
            Site = call.Site,
            Function = call.Name,
            Kind = end.Kind,
            Communicator = call[Arg.Comm],
            Peer = end.Peer,
            Tag = call[end.Tag],
            TagName = (call.Spelling(end.Tag)?.Value as IntLiteral)?.Name is { } name and not "MPI_ANY_TAG"
                ? name
                : null,
            Request = request,
            IsBlocking = isBlocking,
            Staging = staging,
            NeedsAll = call.Function.Name == "Precv_init",
            Sent = receives ? null : message,
            Received = receives ? message : null,
        };
        if (post.IsSend)
        {
            Deliveries.Offer(call, post, call[end.Data.Buffer]);
            Packing.Offer(call, post, call[end.Data.Buffer]);
        }

        return post;
    }

    private static void Finish(MpiCall call, Post post, Parameter buffer, Wait? wait, int request)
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
            call.If(HasPeer(post.Peer), () => Packing.Receive(call, post, call[buffer]));
            if (wait is not null)
            {
                Statuses.Write(call, call[Arg.Status], Statuses.Of(call, wait, request, post.Peer, post.Tag));
            }
        }
    }

    // The buffer and the tag are kept as parameters, because their spelling matters too.
    private sealed record End(PostKind Kind, BufferParameters Data, Term Peer, Parameter Tag);
}
