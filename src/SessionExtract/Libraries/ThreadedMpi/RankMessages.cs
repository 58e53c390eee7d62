using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>Sends, receives and probes. A receive is matched when somebody waits for it.</summary>
internal static class RankMessages
{
    public static void AddTo(ThreadedMpiTable table)
    {
        const long noStatus = MpiConstants.StatusIgnore;
        table.Add("Send Ssend", call => RankRequests.Block(call, noStatus, () => Send(call, call[5])));
        table.Add("Isend Issend", call => RankRequests.Hand(call, Send(call, call[5])));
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
        table.Add("Probe Iprobe Mprobe", Probe);
        table.Add("Mrecv", ReceiveProbed);
        table.Add("Get_count", Count);
    }

    public static void RequireAllReceived(AgentCall call)
    {
        if (
            call
                .State.Records.Values.OfType<Inbox>()
                .FirstOrDefault(inbox => inbox.Letters.Count > inbox.Receives.Count) is
            { Letters: [var lost, ..] }
        )
        {
            call.Turn.Report(
                call.Turn.Describe(
                    FindingCode.UnreceivedMessage,
                    $"a message from rank {lost.Source} is never received",
                    new Involved(lost.Site, "")
                )
            );
        }
    }

    private static long KeyOf(long communicator, long rank) => AgentCall.Key("inbox", communicator, rank);

    private static Inbox InboxAt(AgentCall call, long key) => call.Find<Inbox>(key) ?? new([], []);

    private static long Peer(AgentCall call, long communicator, long rank, bool allowsAny)
    {
        int size = call.Group(communicator).Members.Count;
        return
            (rank >= 0 && rank < size) || rank == MpiConstants.ProcNull || (allowsAny && rank == MpiConstants.AnySource)
            ? rank
            : throw call.Broken(FindingCode.InvalidRank, $"names rank {rank}, but there are {size}");
    }

    private static Sending Send(AgentCall call, long communicator)
    {
        (TypedBuffer buffer, long to) = (call.Buffer(0, 1, 2), Peer(call, communicator, call[3], allowsAny: false));
        to = to == MpiConstants.ProcNull ? to : call.Group(communicator).Members[(int)to];
        bool isSynchronous = call.Name.EndsWith("Ssend", StringComparison.OrdinalIgnoreCase);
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
                to == MpiConstants.ProcNull || (!isSynchronous && call.Context.Setting.Buffering != Buffering.Zero),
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
                call[4],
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
    private static Receiving Receive(AgentCall call, TypedBuffer buffer, int at, long communicator)
    {
        var pattern = new Pattern(Peer(call, communicator, call[at], allowsAny: true), call[at + 1]);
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

    private static Receiving Posted(AgentCall call, long id) => call.Find<Receiving>(RankRequests.KeyOf(id))!;

    /// <summary>The oldest letter of each sender that fits, unless one of the first receives would take it.</summary>
    private static int[] Offers(AgentCall call, Inbox inbox, Pattern pattern, int receivesBefore) =>
        [
            .. inbox
                .Letters.Index()
                .Where(each => pattern.Fits(each.Item))
                .DistinctBy(each => each.Item.Source)
                .Where(each => !inbox.Receives.Take(receivesBefore).Any(id => Posted(call, id).Pattern.Fits(each.Item)))
                .Select(each => each.Index),
        ];

    private static int Pick(AgentCall call, Inbox inbox, Pattern pattern, int[] offers)
    {
        if (pattern.Source == MpiConstants.AnySource && call.Ranks > 2)
        {
            call.Turn.Contest();
        }

        int index = offers[call.Turn.Choose(offers.Length)];
        if (offers.Length > 1)
        {
            call.Turn.Tell($"finds that the message from rank {inbox.Letters[index].Source} comes first");
        }

        return index;
    }

    /// <summary>Makes one match in an inbox, if there is one to make. Those without a wildcard go first.</summary>
    private static bool Match(AgentCall call, long key)
    {
        Inbox inbox = InboxAt(call, key);
        call.Context.Work += (long)inbox.Receives.Count * inbox.Letters.Count;
        foreach (
            (int before, Receiving receive) in inbox
                .Receives.Select(id => Posted(call, id))
                .Index()
                .OrderBy(each => each.Item.Pattern.Source == MpiConstants.AnySource)
        )
        {
            if (Offers(call, inbox, receive.Pattern, before) is [_, ..] offers)
            {
                Letter letter = Take(
                    call,
                    key,
                    inbox with
                    {
                        Receives = inbox.Receives.RemoveAt(before),
                    },
                    Pick(call, inbox, receive.Pattern, offers)
                );
                (receive with { Letter = letter }).Save(call);
                return true;
            }
        }

        return false;
    }

    private static Letter Take(AgentCall call, long key, Inbox inbox, int index)
    {
        Letter letter = inbox.Letters[index];
        call.Keep(key, inbox with { Letters = inbox.Letters.RemoveAt(index) });
        if (call.Find<Sending>(RankRequests.KeyOf(letter.Request)) is { } sending)
        {
            (sending with { IsDone = true }).Save(call);
        }

        call.Turn.HasChanged = call.Turn.HasDelivered = true;
        return letter with { Request = 0 };
    }

    private static void Probe(AgentCall call)
    {
        (bool isPoll, bool takes) = (call.Name == "MPI_Iprobe", call.Name == "MPI_Mprobe");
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
            call.Give(3, held.Id);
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

    private readonly record struct Pattern(long Source, long Tag)
    {
        public bool Fits(Letter letter) =>
            (Source == MpiConstants.AnySource || Source == letter.Source)
            && (Tag == MpiConstants.AnyTag || Tag == letter.Tag);

        public override string ToString() =>
            $"a message from {(Source == MpiConstants.AnySource ? "any rank" : $"rank {Source}")}"
            + (Tag == MpiConstants.AnyTag ? "" : $" (tag {Tag})");
    }

    /// <param name="Request">The send that waits for its receive; 0 if it does not.</param>
    private sealed record Letter(
        long Source,
        long Tag,
        BasicType Type,
        ByteRun Data,
        long Request,
        AgentClock Past,
        CallSite Site
    ) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) =>
            hasher.Add(Source, Tag, Type.Handle, Data.Hash, Request).Add(Past);
    }

    /// <param name="Letters">By sender, and for each in the order of sending.</param>
    private sealed record Inbox(ImmutableList<Letter> Letters, ImmutableList<long> Receives) : LibraryRecord
    {
        public override void AddTo(StateHasher hasher) => hasher.AddAll(Letters).AddAll(Receives);
    }

    private sealed record Sending(
        long Id,
        long Communicator,
        CallSite Site,
        TypedBuffer Buffer,
        long To,
        bool IsSynchronous
    ) : RankRequest(Id, Communicator, Site)
    {
        public bool IsDone { get; init; }

        public override IEnumerable<(TypedBuffer, AccessMode)> Loans => [(Buffer, AccessMode.Read)];

        public override void AddTo(StateHasher hasher) => hasher.Add(Communicator, To, Buffer.Address).Add(IsDone);

        public override AgentWait? Advance(AgentCall call)
        {
            while (!call.Find<Sending>(RankRequests.KeyOf(Id))!.IsDone)
            {
                if (!Match(call, KeyOf(Communicator, To)))
                {
                    return new(() => $"for rank {To} to receive") { IsForRoom = !IsSynchronous };
                }
            }

            return null;
        }

        public override void Finish(AgentCall call, long status) { }
    }

    private sealed record Receiving(long Id, long Communicator, CallSite Site, TypedBuffer Buffer, Pattern Pattern)
        : RankRequest(Id, Communicator, Site)
    {
        public Letter? Letter { get; init; }

        public override IEnumerable<(TypedBuffer, AccessMode)> Loans =>
            Pattern.Source == MpiConstants.ProcNull ? [] : [(Buffer, AccessMode.Write)];

        public override void AddTo(StateHasher hasher)
        {
            hasher.Add(Communicator, Buffer.Address, Buffer.Bytes, Pattern.Source, Pattern.Tag);
            Letter?.AddTo(hasher);
        }

        public override AgentWait? Advance(AgentCall call)
        {
            while (Pattern.Source != MpiConstants.ProcNull && Posted(call, Id).Letter is null)
            {
                if (!Match(call, KeyOf(Communicator, call.Rank)))
                {
                    Inbox inbox = InboxAt(call, KeyOf(Communicator, call.Rank));
                    SourceSpan waiting = call.Agent.Frame.ShownSpan;
                    return new(() => $"for {Pattern}")
                    {
                        Related = () =>
                            [
                                .. waiting == Site.Span ? [] : new Involved[] { new(Site, "the receive starts here") },
                                .. inbox
                                    .Letters.Take(1)
                                    .Select(letter => new Involved(
                                        letter.Site,
                                        $"rank {letter.Source} has sent a message with tag {letter.Tag}, "
                                            + "which does not fit"
                                    )),
                            ],
                    };
                }
            }

            return null;
        }

        public override void Finish(AgentCall call, long status)
        {
            if (Letter is null)
            {
                RankRequests.PutStatus(call, status, MpiConstants.ProcNull, MpiConstants.AnyTag, 0);
                return;
            }

            var sent = new Involved(Letter.Site, $"rank {Letter.Source} sends it here");
            if (Letter.Data.Length > 0 && RankTypes.Clash(Letter.Type, Buffer.Type))
            {
                throw call.Broken(
                    FindingCode.TypeMismatch,
                    $"receives as {Buffer.Type} what is sent as {Letter.Type}",
                    sent
                );
            }

            if (Letter.Data.Length > Buffer.Bytes)
            {
                throw call.Broken(
                    FindingCode.Truncation,
                    $"has room for {Buffer.Bytes} bytes, but the message has {Letter.Data.Length}",
                    sent
                );
            }

            call.Acquire(Letter.Past);
            call.Unpack(Buffer, Letter.Data);
            RankRequests.PutStatus(call, status, Letter.Source, Letter.Tag, Letter.Data.Length);
        }
    }
}
