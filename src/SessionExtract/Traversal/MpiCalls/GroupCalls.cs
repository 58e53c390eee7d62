using SessionExtract.Ir;
using SessionExtract.Mpi;
using SessionExtract.Terms;

namespace SessionExtract.Traversal.MpiCalls;

/// <summary>Making and querying groups.</summary>
internal static class GroupCalls
{
    private const int MostCompared = 4;

    /// <summary>Writes a handle for a group through the last argument.</summary>
    public static void Give(MpiCall call, Term group)
    {
        Term exists = call.Here(Term.Less(0, Groups.Count(group)));
        call.Store(
            call.Last,
            Term.Ite(
                exists,
                call.Objects.Create(call, call.Objects.NewToken(call, ObjectKind.Group), exists, group),
                MpiConstants.GroupEmpty
            )
        );
    }

    public static void Size(MpiCall call) => call.Store(call[1], Groups.Count(Groups.Of(call[0])));

    public static void Rank(MpiCall call) => call.Store(call[1], Find(Groups.Of(call[0]), call.Evaluator.Rank));

    public static void Compare(MpiCall call) =>
        call.Store(call[2], Groups.Compare(Groups.Of(call[0]), Groups.Of(call[1])));

    public static void Combine(MpiCall call, Func<Term, Term, Term> combine) =>
        Give(call, combine(Groups.Of(call[0]), Groups.Of(call[1])));

    public static void Translate(MpiCall call)
    {
        (Filling ranks, Term from, Term to) = (
            call.Evaluator.Snapshot(call[2]),
            Groups.Of(call[0]),
            Groups.Of(call[3])
        );
        Term Value(Term at, Scalar _) =>
            ranks.Value(at, Scalar.I32) is var rank && rank == Term.Int(MpiConstants.ProcNull)
                ? rank
                : Find(to, Groups.Member(from, rank!));
        call.Evaluator.Fill(
            call[4],
            call[1] * sizeof(int),
            new Filling(Value, ranks.IsRanked || from.IsRanked || to.IsRanked) { Element = Scalar.I32 }
        );
    }

    /// <summary>MPI_Group_incl and MPI_Group_excl.</summary>
    public static void Choose(MpiCall call, bool excludes)
    {
        (Term group, Term count) = (Groups.Of(call[0]), call[1]);
        Parameters.Array(call, 2, count, sizeof(int));
        Term? chosen = ForEachCount(call, count, known =>
        {
            Term[] ranks = call.Items(call[2], known)!;
            Array.ForEach(ranks, rank => Require(call, rank, group));
            call.Reject(Repeats(ranks), "a rank that occurs twice");
            return Groups.List([.. ranks.Select(rank => Groups.Member(group, rank))]);
        });

        // An array of open length may still have been filled by a formula.
        Term item = call.Element(call[2], Term.Peer).Given(Term.Less(Term.Peer, count));
        if (
            chosen is null
            && item.CoefficientOf(Term.Peer) is not 0 and var stride
            && item - (Term.Peer * stride) is var first
            && !first.Mentions(Term.Peer)
        )
        {
            call.If(Term.Less(0, count), () =>
                Array.ForEach([first, first + ((count - 1) * stride)], rank => Require(call, rank, group))
            );
            chosen = Groups.Slice(group, first, count, stride);
        }

        Finish(call, group, chosen, excludes);
    }

    /// <summary>MPI_Group_range_incl and MPI_Group_range_excl.</summary>
    public static void ChooseRanges(MpiCall call, bool excludes)
    {
        Term group = Groups.Of(call[0]);
        Term Range(Term[] range)
        {
            (Term first, Term stride) = (range[0], range[2]);
            Term count = ((range[1] - first) / stride) + 1;
            call.Reject(Term.Equal(stride, 0), "a range whose stride is 0");
            call.Reject(Term.Less((range[1] - first) * stride, 0), "a range from {0} to {1} by {2}", range);
            Array.ForEach([first, first + ((count - 1) * stride)], rank => Require(call, rank, group));
            return Groups.Slice(group, first, count, stride);
        }

        Finish(
            call,
            group,
            call.Items(call[2], call[1] * 3)
                ?.Chunk(3)
                .Select(Range)
                .DefaultIfEmpty(Groups.Empty)
                .Aggregate(Groups.Union),
            excludes
        );
    }

    private static Term Repeats(Term[] ranks) =>
        ranks.Length > MostCompared
            ? Term.Bool(ranks.Distinct().Count() < ranks.Length)
            : Algebra.Any(ranks.SelectMany((rank, i) => ranks.Take(i).Select(earlier => Term.Equal(rank, earlier))));

    private static Term Find(Term group, Term worldRank) =>
        Term.Ite(Groups.Contains(group, worldRank), Groups.Position(group, worldRank), MpiConstants.Undefined);

    private static void Require(MpiCall call, Term rank, Term group) =>
        call.Forbid(
            Term.Not(Term.Within(rank, 0, Groups.Count(group))),
            Findings.FindingCode.InvalidRank,
            $"{{rank}} calls '{call.Name}' with rank {{0}}, but the group has ranks 0..{{1}}",
            [rank, Groups.Count(group) - 1]
        );

    // A count may differ between ranks or paths, if it is known on each.
    private static Term? ForEachCount(MpiCall call, Term count, Func<Term, Term> make)
    {
        if (
            count.Alternatives() is not { } cases
            || !Array.TrueForAll(cases, each => each.Value is { IsInt: true, Value: <= MpiCall.MostElements })
        )
        {
            return null;
        }

        var made = new Dictionary<Term, Term>();
        Array.ForEach(cases, each => call.If(each.Guard, () => made[each.Value] = make(each.Value)));
        return Case.Join(cases, value => made.GetValueOrDefault(value, Groups.Empty));
    }

    private static void Finish(MpiCall call, Term group, Term? chosen, bool excludes)
    {
        if (chosen is null)
        {
            call.Decline("is given ranks that are not known", call[1]);
            return;
        }

        Give(call, excludes ? Groups.Difference(group, chosen) : chosen);
    }
}
