using SessionExtract.Conformance;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Pipeline;

/// <summary>Chooses the process counts to answer for.</summary>
internal sealed class SizeChoice(TreeCache subject, Question question)
{
    public const int DefaultSize = 100;
    private static readonly int[] s_usualSizes =
    [
        96,
        81,
        120,
        121,
        125,
        128,
        64,
        144,
        36,
        .. Enumerable.Range(1, 32).Reverse(),
        256,
        512,
        1024,
    ];

    public int First()
    {
        int preferred = question.Against is var (file, text) ? Conformer.SizeFor(file, text, DefaultSize) : DefaultSize;
        IEnumerable<int> sizes = question.Sizes is { } asked
            ? asked.Members()
            : [preferred, .. s_usualSizes, .. Enumerable.Range(33, 5000)];
        return sizes.Take(5000).Cast<int?>().FirstOrDefault(size => Admits(size!.Value))
            ?? throw new InputException("what is assumed rules out the number of processes; choose another with '-n'");
    }

    public int? NearestAccepted(SizeSets sets, int wanted)
    {
        IEnumerable<int> known = sets
            .Safe.AddRange(sets.Faulty)
            .SelectMany(range => range.Members().Take(2 * DefaultSize));
        return known
            .Concat(s_usualSizes)
            .Distinct()
            .Where(size => !sets.Rejected.Holds(size) && Admits(size))
            .OrderBy(size => Math.Abs(size - wanted))
            .Cast<int?>()
            .FirstOrDefault(size =>
                sets.Safe.Holds(size!.Value) || subject.Check(size.Value).Verdict != Verdict.Rejected
            );
    }

    /// <summary>
    /// The counts to try for a range and, if those are not enough to decide it, the first that nothing is known of.
    /// </summary>
    public (IEnumerable<int> Tried, int? FirstOpen) Within(SizeRange range, SizeSets sets)
    {
        ImmutableArray<SizeRange> settled = sets.Safe.AddRange(sets.Rejected);

        // Past every threshold the sets repeat, so one more period decides an endless range.
        long period = settled.Aggregate(1L, (all, each) =>
            Math.Min(all / Term.Gcd(all, each.Step) * each.Step, 1 << 20)
        );
        long horizon = settled.Select(each => (long)(each.To ?? each.From)).Append(range.From).Max() + period + 1;
        bool IsOpen(int size) => !settled.Holds(size) && Admits(size);
        bool repeats =
            horizon - range.From < 1 << 22
            && !new SizeRange((int)Math.Min(horizon - period, int.MaxValue), null)
                .Members()
                .Take((int)period)
                .Any(IsOpen);
        int[] open =
        [
            .. range
                .Members()
                .TakeWhile(size => !repeats || size <= horizon)
                .Where(IsOpen)
                .Take(PipelineLimits.MostSizesOfRange + 1),
        ];
        IEnumerable<int> faulty = sets
            .Faulty.SelectMany(each => each.Members().SkipWhile(size => size < range.From).Take(1))
            .Where(range.Contains)
            .Order()
            .Take(1);
        IEnumerable<int> safe = range
            .Members()
            .Take(PipelineLimits.MostSizesOfRange)
            .Where(size => sets.Safe.Holds(size))
            .Take(1);
        bool whole = open.Length <= PipelineLimits.MostSizesOfRange;
        return (faulty.Concat(safe).Concat(whole ? open : Affordable(open, range)), whole ? null : open[0]);
    }

    /// <summary>
    /// Of more counts than can be tried: the first few and, if the range has an end, more while the steps last.
    /// </summary>
    private static IEnumerable<int> Affordable(int[] open, SizeRange range)
    {
        long end = TermStore.Current.Work + PipelineLimits.WideRangeWork;
        return open.SkipLast(1)
            .TakeWhile(size =>
                size - range.From < PipelineLimits.FirstSizesOfRange
                || (range.To is not null && TermStore.Current.Work < end)
            );
    }

    private bool Admits(int size) => subject.Options.Assumed.Replace(Term.Size, size) != Term.False;
}
