using SessionExtract.Conformance;
using SessionExtract.Findings;
using SessionExtract.Simulation;
using SessionExtract.Terms;

namespace SessionExtract.Pipeline;

// Choosing the N to answer for, and settling a range of them.
internal sealed partial class Analysis
{
    private const int DefaultSize = 100;
    private const int MostSizesOfRange = 256;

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

    private static bool Holds(ImmutableArray<SizeRange> ranges, int size) => ranges.Any(range => range.Contains(size));

    private bool Admits(int size) => _subject.Options.Assumed.Replace(Term.Size, size) != Term.False;

    private int FirstSize()
    {
        int preferred = question.Against is var (file, text) ? Conformer.SizeFor(file, text, DefaultSize) : DefaultSize;
        IEnumerable<int> sizes = question.Sizes is { } asked
            ? Members(asked)
            : [preferred, .. s_usualSizes, .. Enumerable.Range(33, 5000)];
        return sizes.Take(5000).Cast<int?>().FirstOrDefault(size => Admits(size!.Value))
            ?? throw new InputException("what is assumed rules out the number of processes; choose another with '-n'");
    }

    private static IEnumerable<int> Members(SizeRange range)
    {
        for (long size = range.From; size <= (range.To ?? int.MaxValue); size += range.Step)
        {
            yield return (int)size;
        }
    }

    private int? NearestAccepted()
    {
        SizeSets sets = _general.Sizes;
        IEnumerable<int> known = sets
            .Safe.AddRange(sets.Faulty)
            .SelectMany(range => Members(range).Take(2 * DefaultSize));
        return known
            .Concat(s_usualSizes)
            .Distinct()
            .Where(size => !Holds(sets.Rejected, size) && Admits(size))
            .OrderBy(size => Math.Abs(size - _size))
            .Cast<int?>()
            .FirstOrDefault(size =>
                Holds(sets.Safe, size!.Value) || _subject.Check(size.Value).Verdict != Verdict.Rejected
            );
    }

    // The verdict of a range is that of its worst member, and its N the least that has it.
    private void SettleRange(SizeRange range)
    {
        static int Badness(Outcome outcome) =>
            outcome.Verdict switch
            {
                Verdict.Error => 4,
                Verdict.Inconclusive => 3,
                Verdict.Bounded => 2,
                Verdict.Verified => 1,
                _ => 0,
            };
        SizeSets sets = _general.Sizes;
        ImmutableArray<SizeRange> settled = sets.Safe.AddRange(sets.Rejected);

        // Past every threshold the sets repeat, so one more period decides an endless range.
        long period = settled.Aggregate(1L, (all, each) =>
            Math.Min(all / Term.Gcd(all, each.Step) * each.Step, 1 << 20)
        );
        long horizon = settled.Select(each => (long)(each.To ?? each.From)).Append(range.From).Max() + period + 1;
        bool IsOpen(int size) => !Holds(settled, size) && Admits(size);
        bool repeats =
            horizon - range.From < 1 << 22
            && !Members(new SizeRange((int)Math.Min(horizon - period, int.MaxValue), null))
                .Take((int)period)
                .Any(IsOpen);
        int[] open =
        [
            .. Members(range).TakeWhile(size => !repeats || size <= horizon).Where(IsOpen).Take(MostSizesOfRange + 1),
        ];
        IEnumerable<int> faulty = sets
            .Faulty.SelectMany(each => Members(each).SkipWhile(size => size < range.From).Take(1))
            .Where(range.Contains)
            .Order()
            .Take(1);
        IEnumerable<int> safe = Members(range).Take(MostSizesOfRange).Where(size => Holds(sets.Safe, size)).Take(1);
        bool whole = open.Length <= MostSizesOfRange;
        (Outcome worst, int last) = (_outcome!, range.From);
        _outcome = null;
        IEnumerable<int> tried = faulty
            .Concat(safe)
            .Concat(whole ? open : open.TakeWhile(size => size < range.From + 32));
        foreach (int size in tried.TakeWhile(_ => worst.Verdict != Verdict.Error))
        {
            Outcome outcome = OutcomeAt(size);
            (worst, last) = (Badness(outcome) > Badness(worst) ? outcome : worst, Math.Max(last, size));
            _general = _general with { Sizes = _general.Sizes.With(size, outcome.Verdict) };
        }

        _size = worst.Size;
        _outcome =
            whole || worst.Verdict is Verdict.Error or Verdict.Inconclusive
                ? worst
                : worst with
                {
                    Verdict = worst.Verdict == Verdict.Rejected ? Verdict.Inconclusive : Verdict.Bounded,
                    Remarks =
                    [
                        .. worst.Remarks,
                        $"the range was checked without a gap only up to N = {Math.Max(last, open[0] - 1)}",
                    ],
                };
    }
}
