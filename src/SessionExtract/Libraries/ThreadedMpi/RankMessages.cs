using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Libraries.Mpi.Handles;
using static SessionExtract.Libraries.ThreadedMpi.Inboxes;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>Sends, receives and probes. A receive is matched when somebody waits for it.</summary>
internal static class RankMessages
{
    public static void AddTo(ThreadedMpiTable table)
    {
        const long noStatus = MpiConstants.StatusIgnore;
        table.Add("Send Ssend Bsend Rsend", call => RankRequests.Block(call, noStatus, () => Send(call, call[5])));
        table.Add("Isend Issend Ibsend Irsend", call => RankRequests.Hand(call, Send(call, call[5])));
        table.Add("Recv", call =>
            RankRequests.Block(call, call[6], () => Receive(call, call.Buffer(0, 1, 2), 3, call[5]))
        );
        table.Add("Irecv", call => RankRequests.Hand(call, Receive(call, call.Buffer(0, 1, 2), 3, call[5])));
        table.Add("Sendrecv", call =>
            RankRequests.Block(
                call,
                call[11],
                () => Send(call, call[10]),
                () => Receive(call, call.Buffer(5, 6, 7), 8, call[10])
            )
        );
        table.Add("Sendrecv_replace", call =>
            RankRequests.Block(
                call,
                call[8],
                () => Send(call, call[7]),
                () => Receive(call, call.Buffer(0, 1, 2), 5, call[7])
            )
        );
        table.Add("Send_init Ssend_init Bsend_init Rsend_init", call =>
        {
            Envelope envelope = EnvelopeOf(call, call[5]);
            RankRequests.Prepare(call, start => Send(start, envelope));
        });
        table.Add("Recv_init", call =>
        {
            (TypedBuffer buffer, Pattern pattern) = (call.Buffer(0, 1, 2), PatternAt(call, 3, call[5]));
            long communicator = call[5];
            RankRequests.Prepare(call, start => Receive(start, buffer, pattern, communicator));
        });
        table.Add("Cancel", Cancel);
        table.Add("Probe Iprobe Mprobe Improbe", Probe);
        table.Add("Mrecv", ReceiveProbed);
        table.Add("Get_count", Count);
    }

    private static long Peer(AgentCall call, long communicator, long rank, bool allowsAny)
    {
        int size = call.Group(communicator).Members.Count;
        return
            (rank >= 0 && rank < size) || rank == MpiConstants.ProcNull || (allowsAny && rank == MpiConstants.AnySource)
            ? rank
            : throw call.Broken(FindingCode.InvalidRank, $"names rank {rank}, but there are {size}");
    }

    private static Envelope EnvelopeOf(AgentCall call, long communicator)
    {
        (TypedBuffer buffer, long to) = (call.Buffer(0, 1, 2), Peer(call, communicator, call[3], allowsAny: false));
        to = to == MpiConstants.ProcNull ? to : call.Group(communicator).Members[(int)to];
        return new(buffer, to, call[4], communicator, call.Name);
    }

    private static Sending Send(AgentCall call, long communicator) => Send(call, EnvelopeOf(call, communicator));

    private static Sending Send(AgentCall call, Envelope envelope)
    {
        (TypedBuffer buffer, long to, long tag, long communicator, string function) = envelope;
        bool isSynchronous = function.Contains("Ssend", StringComparison.OrdinalIgnoreCase);
        bool isBuffered = function.Contains("Bsend", StringComparison.OrdinalIgnoreCase);
        var sending = new Sending(
            RankRequests.NewId(call),
            call.Communicator(communicator),
            call.Agent.Site,
            buffer,
            to,
            isSynchronous
        )
        {
            IsDone =
                to == MpiConstants.ProcNull
                || isBuffered
                || (!isSynchronous && call.Context.Setting.Buffering != Buffering.Zero),
        };
        sending.Save(call);
        if (to != MpiConstants.ProcNull)
        {
            long key = KeyOf(communicator, to);
            ByteRun data = call.Pack(buffer);
            call.Touch(Mixer.Of(key, call.Rank), AccessMode.Write);
            RankRequests.Announce(call);
            var letter = new Letter(
                call.RankIn(communicator),
                tag,
                buffer.Type,
                data,
                sending.IsDone ? 0 : sending.Id,
                call.Release(),
                sending.Site
            );
            Inbox inbox = InboxAt(call, key);
            int at = inbox.Letters.FindLastIndex(other => other.Source <= letter.Source) + 1;
            call.Keep(key, inbox with { Letters = inbox.Letters.Insert(at, letter) });
        }

        return sending;
    }

    /// <param name="at">The index of the argument that names the source.</param>
    private static Pattern PatternAt(AgentCall call, int at, long communicator) =>
        new(Peer(call, communicator, call[at], allowsAny: true), call[at + 1]);

    private static Receiving Receive(AgentCall call, TypedBuffer buffer, int at, long communicator) =>
        Receive(call, buffer, PatternAt(call, at, communicator), communicator);

    private static Receiving Receive(AgentCall call, TypedBuffer buffer, Pattern pattern, long communicator)
    {
        var receiving = new Receiving(
            RankRequests.NewId(call),
            call.Communicator(communicator),
            call.Agent.Site,
            buffer,
            pattern
        );
        receiving.Save(call);
        if (pattern.Source != MpiConstants.ProcNull)
        {
            long key = KeyOf(communicator, call.Rank);
            call.Touch(key, AccessMode.Write);
            RankRequests.Announce(call);
            call.Keep(key, InboxAt(call, key) with { Receives = InboxAt(call, key).Receives.Add(receiving.Id) });
        }

        return receiving;
    }

    private static void Probe(AgentCall call)
    {
        (bool isPoll, bool takes) = (
            call.Name is "MPI_Iprobe" or "MPI_Improbe",
            call.Name is "MPI_Mprobe" or "MPI_Improbe"
        );
        var pattern = new Pattern(
            call[0] == MpiConstants.ProcNull
                ? throw call.Turn.Hole("a probe of MPI_PROC_NULL is not supported")
                : Peer(call, call[2], call[0], allowsAny: true),
            call[1]
        );
        long key = KeyOf(call.Communicator(call[2]), call.Rank);
        call.Touch(key, takes ? AccessMode.Write : AccessMode.Read);
        if (isPoll)
        {
            RankRequests.Poll(call);
        }

        int[] offers;
        do
        {
            offers = Offers(call, InboxAt(call, key), pattern, int.MaxValue);
        } while (offers.Length == 0 && Match(call, key));
        if (isPoll)
        {
            call.Give(3, Word.Of(offers.Length > 0));
        }
        else if (offers.Length == 0)
        {
            RankRequests.NoteWaiting(call);
            call.Wait(() => $"to probe {pattern}");
        }

        if (offers.Length == 0)
        {
            return;
        }

        Inbox inbox = InboxAt(call, key);
        int index = Pick(call, inbox, pattern, offers);
        Letter letter = takes ? Take(call, key, inbox, index) : inbox.Letters[index];
        call.Acquire(letter.Past);
        RankRequests.PutStatus(call, call[call.Arguments.Length - 1], letter.Source, letter.Tag, letter.Data.Length);
        if (takes)
        {
            var held = new Receiving(RankRequests.NewId(call), call[2], call.Agent.Site, new([], letter.Type), pattern)
            {
                Letter = letter,
            };
            held.Save(call);
            call.Give(call.Arguments.Length - 2, held.Id);
        }
    }

    private static void ReceiveProbed(AgentCall call)
    {
        long key = RankRequests.KeyOf(call.HandleAt(call[3]));
        Receiving held = call.Find<Receiving>(key)
            ?? throw call.Broken(FindingCode.InvalidArgument, "receives a message that no probe holds");
        (held with { Buffer = call.Buffer(0, 1, 2) }).Finish(call, call[4]);
        call.Keep(key, null);
        call.Give(3, MpiConstants.MessageNull);
    }

    private static void Count(AgentCall call)
    {
        (Word bytes, long size) = (RankRequests.BytesIn(call, call[0]), call.Datatype(call[1]).Size);
        call.Give(
            2,
            !bytes.IsKnown || size == 0 ? Word.Unknown
                : bytes.Bits % size == 0 ? bytes.Bits / size
                : MpiConstants.Undefined
        );
    }

    // A message that has been sent may have come first, or may still be on its way.
    private static void Cancel(AgentCall call)
    {
        if (RankRequests.Active(call, call[0]) is not Receiving receive)
        {
            throw call.Turn.Hole("only a receive can be cancelled here");
        }

        RankRequests.Poll(call);
        long key = KeyOf(receive.Communicator, call.Rank);
        call.Touch(key, AccessMode.Write);
        if (InboxAt(call, key).Letters.Exists(receive.Pattern.Fits) && call.Turn.Choose(2) == 0)
        {
            receive.Advance(call);
        }

        if (Posted(call, receive.Id) is { Letter: null } open)
        {
            (open with { IsCancelled = true }).Save(call);
            call.Keep(key, InboxAt(call, key) with { Receives = InboxAt(call, key).Receives.Remove(receive.Id) });
        }
    }

    /// <param name="To">A rank in the world.</param>
    /// <param name="Function">The call that has named the mode.</param>
    private sealed record Envelope(TypedBuffer Buffer, long To, long Tag, long Communicator, string Function);
}
