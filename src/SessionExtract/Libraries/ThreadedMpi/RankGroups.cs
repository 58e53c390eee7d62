using SessionExtract.Findings;
using SessionExtract.Interleaving.States;
using SessionExtract.Interleaving.Stepping;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Handles;

namespace SessionExtract.Libraries.ThreadedMpi;

/// <summary>A communicator, as one of its ranks keeps it.</summary>
/// <param name="Members">Their ranks in the world.</param>
internal sealed record RankGroup(ImmutableList<long> Members) : LibraryRecord
{
    /// <summary>The dimensions of its grid, if it has one.</summary>
    public ImmutableList<(long Length, bool Wraps)> Axes { get; init; } = [];

    public override void AddTo(StateHasher hasher) =>
        hasher.AddAll(Members).AddAll(Axes.Select(axis => axis.Wraps ? -axis.Length : axis.Length));
}

/// <summary>What a rank asks for when communicators are made: those with one colour end up in one.</summary>
/// <param name="HandleAt">Where the new handle goes.</param>
internal sealed record Regrouping(long Colour, long Key, long HandleAt, ImmutableList<(long Length, bool Wraps)> Axes);

/// <summary>Making communicators, and asking about grids.</summary>
internal static class RankGroups
{
    public static void AddTo(ThreadedMpiTable table)
    {
        RankCollectives.AddRegrouping(table, "Comm_dup", call => new(0, 0, call[1], call.Group(call[0]).Axes));
        RankCollectives.AddRegrouping(table, "Comm_split", call => new(call[1], call[2], call[3], []));
        RankCollectives.AddRegrouping(table, "Cart_create", call =>
        {
            ImmutableList<(long Length, bool Wraps)> axes =
            [
                .. Enumerable.Range(0, (int)call[1]).Select(axis => (call.Item(2, axis), call.Item(3, axis) != 0)),
            ];
            return Cells(axes) > call.Group(call[0]).Members.Count || axes.Exists(axis => axis.Length < 1)
                ? throw call.Turn.Hole("this grid does not fit its communicator")
                : new(call.RankIn(call[0]) < Cells(axes) ? 0 : MpiConstants.Undefined, 0, call[5], axes);
        });
        RankCollectives.AddRegrouping(table, "Comm_split_type", call =>
        {
            call.Context.Bounds.TryAdd("machines", "all ranks were taken to run on one machine");
            return new(call[1], call[2], call[4], []);
        });
        RankCollectives.AddRegrouping(table, "Comm_create", call =>
            MembersOf(call, call[1]) is var members && members.IndexOf(call.Rank) is >= 0 and int rank
                ? new(members[0], rank, call[2], [])
                : new(MpiConstants.Undefined, 0, call[2], [])
        );
        RankCollectives.AddRegrouping(table, "Cart_sub", call =>
        {
            long[] place = Place(call, call.RankIn(call[0]));
            return new(
                RankAt(call, [.. place.Select((at, axis) => call.Item(1, axis) == 0 ? at : 0)]),
                0,
                call[2],
                [.. call.Group(call[0]).Axes.Where((_, axis) => call.Item(1, axis) != 0)]
            );
        });
        table.Add("Comm_group", call => Hand(call, call.Group(call[0]).Members));
        table.Add("Group_incl", call => Hand(call, Listed(call)));
        table.Add("Group_excl", call => Hand(call, MembersOf(call, call[0]).Except(Listed(call))));
        table.Add("Group_free", call => call.Give(0, MpiConstants.GroupNull));
        table.Add("Cart_get", call =>
        {
            long[] place = Place(call, call.RankIn(call[0]));
            foreach ((int axis, (long length, bool wraps)) in call.Group(call[0]).Axes.Take((int)call[1]).Index())
            {
                call.Memory.Store(call[2] + (axis * sizeof(int)), Scalar.I32, length);
                call.Memory.Store(call[3] + (axis * sizeof(int)), Scalar.I32, Word.Of(wraps));
                call.Memory.Store(call[4] + (axis * sizeof(int)), Scalar.I32, place[axis]);
            }
        });
        table.Add("Dims_create", Divide);
        table.Add("Cart_coords", call =>
        {
            foreach ((int axis, long place) in Place(call, call[1]).Index())
            {
                call.Memory.Store(call[3] + (axis * sizeof(int)), Scalar.I32, place);
            }
        });
        table.Add("Cart_rank", call =>
            call.Give(2, RankAt(call, [.. call.Group(call[0]).Axes.Select((_, axis) => call.Item(1, axis))]))
        );
        table.Add("Cart_shift", call =>
        {
            long[] place = Place(call, call.RankIn(call[0]));
            long Neighbour(long step) =>
                RankAt(call, [.. place.Select((at, axis) => axis == call[1] ? at + step : at)]);
            call.Give(3, Neighbour(-call[2]));
            call.Give(4, Neighbour(call[2]));
        });
    }

    // Groups never change, so equal ones may share a handle.
    private static void Hand(AgentCall call, IEnumerable<long> members)
    {
        var group = new RankGroup([.. members]);
        long handle = MpiConstants.GroupEmpty + 1 + call.Context.NumberOf(group.Members.Aggregate(0L, Mixer.Of));
        call.Keep(call.Own("group", handle), group);
        call.Give(call.Arguments.Length - 1, handle);
    }

    private static ImmutableList<long> MembersOf(AgentCall call, long handle) =>
        handle == MpiConstants.GroupEmpty
            ? []
            : call.Find<RankGroup>(call.Own("group", handle))?.Members ?? throw call.Turn.Hole("this is not a group");

    private static IEnumerable<long> Listed(AgentCall call) =>
        from index in Enumerable.Range(0, (int)call[1])
        let members = MembersOf(call, call[0])
        let rank = call.Item(2, index)
        select rank >= 0 && rank < members.Count
            ? members[(int)rank]
            : throw call.Broken(FindingCode.InvalidRank, $"names rank {rank}, but there are {members.Count}");

    private static long Cells(IEnumerable<(long Length, bool Wraps)> axes) =>
        axes.Aggregate(1L, (cells, axis) => cells * axis.Length);

    private static long[] Place(AgentCall call, long rank)
    {
        ImmutableList<(long Length, bool Wraps)> axes = call.Group(call[0]).Axes;
        return [.. axes.Select((axis, index) => rank / Cells(axes.Skip(index + 1)) % axis.Length)];
    }

    private static long RankAt(AgentCall call, long[] place)
    {
        long rank = 0;
        foreach ((long at, (long length, bool wraps)) in place.Zip(call.Group(call[0]).Axes))
        {
            if (!wraps && (at < 0 || at >= length))
            {
                return MpiConstants.ProcNull;
            }

            rank = (rank * length) + (((at % length) + length) % length);
        }

        return rank;
    }

    // Each open dimension takes the least divisor that leaves none larger for those after it.
    private static void Divide(AgentCall call)
    {
        long[] given = [.. Enumerable.Range(0, (int)call[1]).Select(axis => call.Item(2, axis))];
        long left = call[0] / given.Where(length => length > 0).Aggregate(1L, (cells, length) => cells * length);
        int open = given.Count(length => length == 0);
        foreach (int axis in Enumerable.Range(0, given.Length).Where(axis => given[axis] == 0))
        {
            long length = 1;
            while (left % length != 0 || Math.Pow(length, open) < left)
            {
                length++;
            }

            call.Memory.Store(call[2] + (axis * sizeof(int)), Scalar.I32, length);
            (left, open) = (left / length, open - 1);
        }
    }
}
