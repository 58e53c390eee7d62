using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation;
using SessionExtract.Ir;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>Making and querying groups.</summary>
internal static class GroupCalls
{
    /// <summary>Writes a handle for a group through <see cref="Arg.Created"/>.</summary>
    public static void Give(MpiCall call, Term group)
    {
        Term exists = call.Here(Term.Less(0, Groups.Count(group)));
        call.Store(
            call[Arg.Created],
            Term.Ite(
                exists,
                call.Objects.Create(call, call.Objects.NewToken(call, ObjectKind.Group), exists, group),
                MpiConstants.GroupEmpty
            )
        );
    }

    public static void Size(MpiCall call) => call.Store(call[Arg.Result], Groups.Count(Groups.Of(call[Arg.Group])));

    public static void Rank(MpiCall call) =>
        call.Store(call[Arg.Result], Find(Groups.Of(call[Arg.Group]), call.Setting.Rank));

    public static void Compare(MpiCall call) =>
        call.Store(call[Arg.Result], Groups.Compare(Groups.Of(call[Arg.Group]), Groups.Of(call[Arg.OtherGroup])));

    public static void Combine(MpiCall call, Func<Term, Term, Term> combine) =>
        Give(call, combine(Groups.Of(call[Arg.Group]), Groups.Of(call[Arg.OtherGroup])));

    public static void Translate(MpiCall call)
    {
        (Filling ranks, Term from, Term to) = (
            call.Memory.Snapshot(call[Arg.Ranks]),
            Groups.Of(call[Arg.Group]),
            Groups.Of(call[Arg.OtherGroup])
        );
        Parameters.Array(call, Arg.Ranks, call[Arg.Count], sizeof(int));
        Parameters.Array(call, Arg.Translated, call[Arg.Count], sizeof(int));
        call.ForItems(call[Arg.Ranks], call[Arg.Count], rank =>
            call.Forbid(
                InvalidRankRule.Outside(
                    call.Name,
                    "rank",
                    rank,
                    "the first group",
                    Groups.Count(from),
                    [MpiConstants.ProcNull]
                )
            )
        );
        Term Value(Term at, Scalar _) =>
            ranks.Value(at, Scalar.I32) is var rank && rank == Term.Int(MpiConstants.ProcNull)
                ? rank
                : Find(to, Groups.Member(from, rank!));
        call.Memory.Fill(
            call[Arg.Translated],
            call[Arg.Count] * sizeof(int),
            new Filling(Value, ranks.IsRanked || from.IsRanked || to.IsRanked) { Element = Scalar.I32 }
        );
    }

    /// <summary>MPI_Group_incl and MPI_Group_excl.</summary>
    public static void Choose(MpiCall call, bool excludes)
    {
        (Term group, Term count) = (Groups.Of(call[Arg.Group]), call[Arg.Count]);
        Parameters.Array(call, Arg.Ranks, count, sizeof(int));
        Term? chosen = ForEachCount(call, count, known =>
        {
            Term[] ranks = call.Items(call[Arg.Ranks], known)!;
            Array.ForEach(ranks, rank => Require(call, rank, group));
            call.Reject(Repeats(ranks), "a rank that occurs twice");
            return Groups.List([.. ranks.Select(rank => Groups.Member(group, rank))]);
        });

        // An array of open length may still have been filled by a formula.
        Term item = call.Element(call[Arg.Ranks], Term.Peer).Given(Term.Less(Term.Peer, count));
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
        Term group = Groups.Of(call[Arg.Group]);
        Term Range(Term[] range)
        {
            (Term first, Term stride) = (range[0], range[2]);
            Term count = ((range[1] - first) / stride) + 1;
            call.Reject(Term.Equal(stride, 0), "a range whose stride is 0");
            call.Reject(Term.Less((range[1] - first) * stride, 0), "a range from {0} to {1} by {2}", range);
            Array.ForEach([first, first + ((count - 1) * stride)], rank => Require(call, rank, group));
            return Groups.Slice(group, first, count, stride);
        }

        Term[]? ranges = call.Items(call[Arg.Ranges], call[Arg.Count] * 3)?.Chunk(3).Select(Range).ToArray();
        Term? chosen = ranges?.DefaultIfEmpty(Groups.Empty).Aggregate(Groups.Union);
        if (ranges?.Length > 1)
        {
            call.Reject(
                Term.Less(
                    Groups.Count(chosen!),
                    ranges.Aggregate(Term.Zero, (sum, range) => sum + Groups.Count(range))
                ),
                "ranges that name a rank twice"
            );
        }

        Finish(call, group, chosen, excludes);
    }

    private static Term Repeats(Term[] ranks) =>
        ranks.Length > LibraryLimits.MostRanksCompared
            ? Term.Bool(ranks.Distinct().Count() < ranks.Length)
            : Algebra.Any(ranks.SelectMany((rank, i) => ranks.Take(i).Select(earlier => Term.Equal(rank, earlier))));

    private static Term Find(Term group, Term worldRank) =>
        Term.Ite(Groups.Contains(group, worldRank), Groups.Position(group, worldRank), MpiConstants.Undefined);

    private static void Require(MpiCall call, Term rank, Term group) =>
        call.Forbid(InvalidRankRule.OutsideGroup(call.Name, rank, Groups.Count(group)));

    // A count may differ between ranks or paths, if it is known on each.
    private static Term? ForEachCount(MpiCall call, Term count, Func<Term, Term> make)
    {
        if (
            count.Alternatives() is not { } cases
            || !Array.TrueForAll(cases, each =>
                each.Value is { IsInt: true, Value: <= LibraryLimits.MostArrayElements }
            )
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
            call.LeaveHole("is given ranks that are not known", call[Arg.Count]);
            return;
        }

        Give(call, excludes ? Groups.Difference(group, chosen) : chosen);
    }
}
