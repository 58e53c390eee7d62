using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>
/// Follows the datatypes in packed buffers, from MPI_Pack through messages and broadcasts to MPI_Unpack.
/// </summary>
internal static class Packing
{
    /// <summary>Notes what is packed at a position; null for data in another representation.</summary>
    public static void Record(MpiCall call, Term position, Message? message)
    {
        if (!IsUnpacked(call))
        {
            return;
        }

        // A chain that grows in each pass of a loop would keep its worlds apart for ever.
        Term before = position == Term.Zero ? 0 : Load(call, call[Arg.Packed]);
        bool isFollowed =
            message is not null
            && (
                call.Paths.Scope.Counters.Length == 0
                || !(before.Has(Traits.Variable) || call.Paths.Scope.Counters.Any(position.Mentions))
            );
        Store(
            call,
            call[Arg.Packed],
            isFollowed
                ? PackedRuns.Append(
                    before,
                    position,
                    position + MpiDatatypes.Instance.Bytes(message!),
                    message!.Datatype
                )
                : 0
        );
    }

    public static void CheckUnpacking(MpiCall call, Term position, Message message)
    {
        Term runs = Load(call, call[Arg.Packed]);
        call.LeaveOpen(
            FindingCode.TypeMismatch,
            $"it is not known which datatypes were packed into what '{call.Name}' reads",
            Term.And(Term.Less(0, message.Count), PackedRuns.AreUnknown(runs))
        );
        Term end = position + MpiDatatypes.Instance.Bytes(message);
        call.Forbid(BufferOverflowRule.PastMessage(call.Name, PackedRuns.Lack(runs, position, end), position, end));
        Term differs = PackedRuns.Differ(runs, position, end, message.Datatype);
        call.Forbid(TypeMismatchRule.OfUnpacking(differs, Layouts.Name(message.Datatype), position));
    }

    /// <summary>Lets an operation that has offered its data carry the datatypes in it too.</summary>
    public static void Offer(MpiCall call, Posting node, Term address)
    {
        if (!IsUnpacked(call) || node.Sent is not { } sent || call.Context.Drafts[node].Sent is not { } data)
        {
            return;
        }

        Term runs = IsRaw(sent.Datatype)
            ? Load(call, address)
            : PackedRuns.Append(0, 0, MpiDatatypes.Instance.Bytes(sent), sent.Datatype);
        runs = PackedRuns.Sent(runs, MpiDatatypes.Instance.Bytes(sent));
        runs = runs.Mentions(Term.Peer) ? 0 : runs;
        call.Context.Drafts[node].Sent = data with
        {
            Read = cell => cell == PackedRuns.Cell ? runs : data.Read(cell),
            MayCarry = cell => cell == PackedRuns.Cell || data.MayCarry(cell),
        };
    }

    public static void Receive(MpiCall call, Posting node, Term address)
    {
        if (!IsUnpacked(call) || !IsRaw(node.Received!.Datatype))
        {
            return;
        }

        // Where all members are at one broadcast, the root's runs are this rank's formula on that rank.
        Term? known = node is Collective { AssumesSameSite: true, Root: { } root }
            ? call
                .Context.Drafts[node]
                .Sent!.Read(PackedRuns.Cell)!
                .OnRank(Groups.Member(Communicators.Group(call.Channel(node.Communicator)), root))
            : null;
        Store(
            call,
            address,
            PackedRuns.Received(
                known ?? call.Context.Drafts.Bind(node, OutputKind.Data, "packed", Scalar.I64, cell: PackedRuns.Cell),
                MpiDatatypes.Instance.Bytes(node.Received)
            )
        );
    }

    /// <summary>For a call that overwrites a buffer with the data of several ranks.</summary>
    public static void Forget(MpiCall call, Term address)
    {
        foreach (Place place in IsUnpacked(call) ? Place.Of(address).Where(place => place.Region is not null) : [])
        {
            call.If(place.Guard, () =>
                call.Memory.Fill(
                    SlotOf(call, place with { Offset = 0 }),
                    Deliveries.Endless,
                    new Filling((_, _) => Term.Zero, IsRanked: false)
                )
            );
        }
    }

    private static bool IsUnpacked(MpiCall call) => call.ProgramUses("Unpack");

    private static bool IsRaw(Term datatype) =>
        datatype is { IsInt: true, Value: MpiConstants.Packed or MpiConstants.Byte or MpiConstants.Char };

    // Each object has a hidden twin, with a slot for each place at which a packed buffer may start.
    private static Term SlotOf(MpiCall call, Place place) =>
        call.Regions.Hidden(new Twin(place.Region!)).Address + (place.Offset * sizeof(long));

    private static Term Load(MpiCall call, Term address) =>
        call.Here(
            Place
                .Of(address)
                .Where(place => place.Region is not null)
                .Aggregate(Term.Zero, (rest, place) =>
                    Term.Ite(place.Guard, call.Load(SlotOf(call, place), Scalar.I64), rest)
                )
        );

    private static void Store(MpiCall call, Term address, Term runs)
    {
        foreach (Place place in Place.Of(address).Where(place => place.Region is not null))
        {
            call.If(place.Guard, () => call.Memory.Store(SlotOf(call, place), Scalar.I64, runs));
        }
    }

    private sealed record Twin(Region Region)
    {
        public override string ToString() => $"what is packed in '{Region.Name}'";
    }
}
