using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;
using static SessionExtract.Libraries.ThreadedMpi.Inboxes;

namespace SessionExtract.Libraries.ThreadedMpi;

internal readonly record struct Pattern(long Source, long Tag)
{
    public bool Fits(Letter letter) =>
        (Source == MpiConstants.AnySource || Source == letter.Source)
        && (Tag == MpiConstants.AnyTag || Tag == letter.Tag);

    public override string ToString() =>
        $"a message from {(Source == MpiConstants.AnySource ? "any rank" : $"rank {Source}")}"
        + (Tag == MpiConstants.AnyTag ? "" : $" (tag {Tag})");
}

/// <param name="Request">The send that waits for its receive; 0 if it does not.</param>
internal sealed record Letter(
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
internal sealed record Inbox(ImmutableList<Letter> Letters, ImmutableList<long> Receives) : LibraryRecord
{
    public override void AddTo(StateHasher hasher) => hasher.AddAll(Letters).AddAll(Receives);
}

internal sealed record Sending(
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

internal sealed record Receiving(long Id, long Communicator, CallSite Site, TypedBuffer Buffer, Pattern Pattern)
    : RankRequest(Id, Communicator, Site)
{
    public Letter? Letter { get; init; }

    public bool IsCancelled { get; init; }

    public override IEnumerable<(TypedBuffer, AccessMode)> Loans =>
        Pattern.Source == MpiConstants.ProcNull ? [] : [(Buffer, AccessMode.Write)];

    public override void AddTo(StateHasher hasher)
    {
        hasher.Add(Communicator, Buffer.Address, Buffer.Bytes, Pattern.Source, Pattern.Tag).Add(IsCancelled);
        Letter?.AddTo(hasher);
    }

    public override AgentWait? Advance(AgentCall call)
    {
        while (Pattern.Source != MpiConstants.ProcNull && Posted(call, Id) is { Letter: null, IsCancelled: false })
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
            RankRequests.PutStatus(call, status, MpiConstants.ProcNull, MpiConstants.AnyTag, 0, IsCancelled);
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
