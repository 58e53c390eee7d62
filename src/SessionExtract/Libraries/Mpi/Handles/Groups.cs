using System.Runtime.CompilerServices;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>
/// Ordered sets of world ranks, as terms: an arithmetic progression, which has closed forms in N, or a list.
/// </summary>
internal static class Groups
{
    private static readonly ConditionalWeakTable<Term, Dictionary<long, int>> s_positions = [];
    private static readonly Query s_group = new("members", each => Unwrap(each[0]));
    private static readonly Query s_count = new("groupSize", each => Counted(each[0]), 0, int.MaxValue);
    private static readonly Query s_member = new(
        "worldRank",
        each => MemberOf(each[0], each[1]),
        int.MinValue,
        int.MaxValue
    );
    private static readonly Query s_position = new(
        "rankIn",
        each => PositionIn(each[0], each[1]),
        MpiConstants.Undefined,
        int.MaxValue - 1
    );
    private static readonly Query s_contains = new("isMember", each => Holds(each[0], each[1]), 0, 1);
    private static readonly Query s_slice = new("slice", each => Sliced(each[0], each[1], each[2], each[3]));
    private static readonly Query s_union = Combination("union", (a, b) => a.Union(b));
    private static readonly Query s_intersection = Combination("intersection", (a, b) => a.Intersect(b));
    private static readonly Query s_difference = Combination("difference", (a, b) => a.Except(b));

    private static readonly Query s_compare = new(
        "compare",
        each =>
            each[0] == each[1] ? 0
            : Listed(each[0]) is { } a && Listed(each[1]) is { } b
                ? (
                    a.SequenceEqual(b) ? 0
                    : a.Order().SequenceEqual(b.Order()) ? 2
                    : 3
                )
            : null,
        0,
        3
    );

    private enum GroupForm
    {
        /// <summary>The first member, the count and the stride.</summary>
        Progression,
        List,
    }

    public static Term Empty => Term.Handle(GroupForm.Progression, 0, 0, 0, 1);

    /// <summary>The members that a handle of type MPI_Group stands for.</summary>
    public static Term Of(Term handle) => s_group[handle];

    public static Term Progression(Term first, Term count, Term stride) =>
        count.Max <= 0 ? Empty : Term.Handle(GroupForm.Progression, 0, first, count, count == Term.One ? 1 : stride);

    public static Term List(IReadOnlyList<Term> members)
    {
        Term stride = members.Count < 2 ? 1 : members[1] - members[0];
        bool regular =
            stride is { IsInt: true, Value: not 0 }
            && Enumerable.Range(0, members.Count).All(i => i == 0 || members[i] - members[i - 1] == stride);
        return members.Count == 0 ? Empty
            : regular ? Progression(members[0], members.Count, stride)
            : Term.Handle(GroupForm.List, 0, [.. members]);
    }

    public static Term List(IEnumerable<int> members) => List([.. members.Select(member => Term.Int(member))]);

    public static Term Count(Term group) => s_count[group];

    /// <summary>The world rank at a position.</summary>
    public static Term Member(Term group, Term position) => s_member[group, position];

    /// <summary>The position of a world rank, which must be a member.</summary>
    public static Term Position(Term group, Term worldRank) => s_position[group, worldRank];

    public static Term Contains(Term group, Term worldRank) => Term.Truth(s_contains[group, worldRank]);

    /// <summary>The members at <paramref name="count"/> evenly spaced positions.</summary>
    public static Term Slice(Term group, Term first, Term count, Term stride) => s_slice[group, first, count, stride];

    /// <summary>MPI_IDENT, MPI_SIMILAR or MPI_UNEQUAL.</summary>
    public static Term Compare(Term a, Term b) => s_compare[a, b];

    public static Term Union(Term a, Term b) => s_union[a, b];

    public static Term Intersection(Term a, Term b) => s_intersection[a, b];

    public static Term Difference(Term a, Term b) =>
        a.Data is GroupForm.Progression
        && b.Data is GroupForm.Progression
        && a.Args[0] == b.Args[0]
        && a.Args[2] == b.Args[2]
        && Term.AtMost(b.Args[1], a.Args[1]) == Term.True
            ? Slice(a, b.Args[1], a.Args[1] - b.Args[1], 1)
            : s_difference[a, b];

    /// <summary>The members, if they are known.</summary>
    public static IReadOnlyList<int>? Members(Term group) =>
        !group.IsGround
            ? null
            : group.Data switch
            {
                GroupForm.Progression => new Evenly(
                    (int)group.Args[0].Value,
                    (int)Math.Max(group.Args[1].Value, 0),
                    (int)group.Args[2].Value
                ),
                GroupForm.List => Array.ConvertAll(group.Args, member => (int)member.Value),
                _ => null,
            };

    /// <summary>The first number that keeps the members of a group of known form from being known.</summary>
    public static Term? OpenNumber(Term group) =>
        group.Data is GroupForm ? Array.Find(group.Args, each => !each.IsInt) : null;

    /// <summary>The position of a world rank in a group that is known, or -1.</summary>
    public static int IndexOf(Term group, int worldRank)
    {
        if (group.Data is GroupForm.List)
        {
            return s_positions
                .GetValue(group, list =>
                    list.Args.Index()
                        .DistinctBy(each => each.Item)
                        .ToDictionary(each => each.Item.Value, each => each.Index)
                )
                .GetValueOrDefault(worldRank, -1);
        }

        (long position, long rest) = Math.DivRem(
            worldRank - group.Args[0].Value,
            group.Args[2].Value is not 0 and var stride ? stride : 1
        );
        return rest == 0 && position >= 0 && position < group.Args[1].Value ? (int)position : -1;
    }

    private static Query Combination(string name, Func<IEnumerable<int>, IEnumerable<int>, IEnumerable<int>> combine) =>
        new(name, each => Listed(each[0]) is { } a && Listed(each[1]) is { } b ? List(combine(a, b)) : null);

    // A formula may be tried at a huge N, where going through the members would use up all memory.
    private static IReadOnlyList<int>? Listed(Term group) =>
        Members(group) is { Count: <= LibraryLimits.MostCombinedMembers } members ? members : null;

    private static Term? Unwrap(Term handle) =>
        Origin.Of(handle) is { } origin ? (origin.Kind == ObjectKind.Group ? handle.Args[1] : Empty)
        : handle.IsInt ? Empty
        : null;

    private static Term? Counted(Term group) =>
        group.Data switch
        {
            GroupForm.Progression => group.Args[1],
            GroupForm.List => group.Args.Length,
            _ => null,
        };

    private static Term? MemberOf(Term group, Term position) =>
        group.Data switch
        {
            GroupForm.Progression => group.Args[0] + (position * group.Args[2]),
            GroupForm.List => Term.Select(position, group.Args, group.Args[0]),
            _ => null,
        };

    private static Term? PositionIn(Term group, Term rank) =>
        group.Data switch
        {
            GroupForm.Progression => Steps(rank - group.Args[0], group.Args[2]),
            GroupForm.List when group.IsGround && rank.IsInt => Math.Max(IndexOf(group, (int)rank.Value), 0),
            GroupForm.List when group.Args.Length <= LibraryLimits.MostOpenMembers => group
                .Args.Index()
                .Aggregate(Term.Zero, (rest, each) => Term.Ite(Term.Equal(rank, each.Item), each.Index, rest)),
            _ => null,
        };

    // Columns and rows of a grid start at `x % w` and at `x / w * w`, and a rank's place in them is then the other of
    // the two.
    private static Term Steps(Term distance, Term stride)
    {
        List<Term> parts = distance.Subterms(each => each.Op is Op.Sum or Op.Product or Op.Quotient or Op.Remainder);
        foreach (Term part in parts.Where(each => each.Op is Op.Quotient or Op.Remainder))
        {
            (Term whole, Term width) = (part.Args[0], part.Args[1]);
            if (distance == whole - (whole % width) && stride == width)
            {
                return whole / width;
            }

            if (distance == whole - (whole / width * width) && stride == Term.One)
            {
                return whole % width;
            }
        }

        return distance / stride;
    }

    private static Term? Holds(Term group, Term rank) =>
        group.Data switch
        {
            GroupForm when group.IsGround && rank.IsInt => Term.Bool(IndexOf(group, (int)rank.Value) >= 0),
            GroupForm.Progression => Term.And(
                Term.Equal((rank - group.Args[0]) % group.Args[2], 0),
                Term.Within((rank - group.Args[0]) / group.Args[2], 0, group.Args[1])
            ),
            GroupForm.List when group.Args.Length <= LibraryLimits.MostOpenMembers => group.Args.Aggregate(
                Term.False,
                (any, member) => Term.Or(any, Term.Equal(rank, member))
            ),
            _ => null,
        };

    private static Term? Sliced(Term group, Term first, Term count, Term stride) =>
        group.Data switch
        {
            GroupForm.Progression => Progression(Member(group, first), count, stride * group.Args[2]),
            GroupForm.List when count.IsInt && count.Value <= group.Args.Length => List([
                .. Enumerable.Range(0, (int)Math.Max(count.Value, 0)).Select(i => Member(group, first + (stride * i))),
            ]),
            _ => null,
        };

    private sealed class Evenly(int first, int count, int stride) : IReadOnlyList<int>
    {
        public int Count => count;

        public int this[int index] => first + (index * stride);

        public IEnumerator<int> GetEnumerator() =>
            Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
