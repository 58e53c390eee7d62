using SessionExtract.Conformance;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Pabble;
using SessionExtract.Proof;
using SessionExtract.Simulation;
using SessionExtract.Synthesis;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Pipeline;

/// <summary>Runs the stages after the front end, and puts their results together. What is known when a budget ends is kept.</summary>
internal sealed class Analysis(CProgram program, Question question)
{
    private const int DefaultSize = 100;
    private const int MostSizesOfRange = 256;
    private const long ProtocolWork = 12_000_000;

    private static readonly int[] s_usualSizes = [96, 81, 120, 121, 125, 128, 64, 144, 36, .. Enumerable.Range(1, 32).Reverse(), 256, 512, 1024];

    private readonly Subject _subject = new(program, question);
    private readonly List<string> _remarks = [];
    private Generalisation _general = new(SizeSets.Unknown);
    private Outcome? _outcome;
    private Protocol? _protocol;
    private int _size;

    public static Report Run(CProgram program, Question question)
    {
        using var store = TermStore.Open(question.Cancellation);
        return new Analysis(program, question).Run();
    }

    public static string Dump(CProgram program, Question question, string stage)
    {
        using var store = TermStore.Open(question.Cancellation);
        var subject = new Subject(program, question);
        int size = question.Sizes?.From ?? DefaultSize;
        try
        {
            return stage switch
            {
                "comm-tree" => CommTreePrinter.Print(question.Sizes is null && subject.General is { } general ? general : subject.TreeAt(size)),
                "roles" => Roles.Print(subject.TreeAt(size), size),
                _ => MpiTreePrinter.Print(Samples.Of(subject, size)),
            };
        }
        catch (BudgetException problem)
        {
            throw new InputException($"the stage '{stage}' is not ready: {problem.Message}");
        }
    }

    private static bool Holds(ImmutableArray<SizeRange> ranges, int size) => ranges.Any(range => range.Contains(size));

    private bool Admits(int size) => _subject.Options.Assumed.Replace(Term.Size, size) != Term.False;

    private Report Run()
    {
        _size = FirstSize();
        try
        {
            Settle();
            _outcome = _subject.Confirm(_outcome!);
            Conform();
            if (_outcome!.Completes || _outcome.Findings.Any(finding => finding.Code == FindingCode.Unsupported))
            {
                question.Progress?.Invoke("writing the protocol");
                _protocol = _general.Protocol ?? Budget.Try(ProtocolWork, () => ObservedSynthesis.Run(_subject, _size));
            }
        }
        catch (BudgetException problem)
        {
            _remarks.Add(problem.Message + (question.Cancellation.IsCancellationRequested ? "; allow more time with '--timeout'" : "; fix the arguments with '--args', or try a smaller '-n'"));
        }
        catch (OutOfMemoryException)
        {
            _remarks.Add("the analysis ran out of memory; allow it more, or try a smaller '-n'");
        }

        return Assemble(_outcome ?? new Outcome(_size, Verdict.Inconclusive, []));
    }

    private int FirstSize()
    {
        int preferred = question.Against is var (file, text) ? Conformer.SizeFor(file, text, DefaultSize) : DefaultSize;
        IEnumerable<int> sizes = question.Sizes is { } asked ? Members(asked) : [preferred, .. s_usualSizes, .. Enumerable.Range(33, 5000)];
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

    private void Settle()
    {
        // Where a proof is out of the question the asked N comes first, so that a timeout leaves its answer.
        _outcome = _subject.General is { IsExact: true } ? null : _subject.Check(_size);
        if (question.Sizes is not null || _outcome?.Verdict != Verdict.Rejected)
        {
            Generalise();
        }

        if (question.Sizes is null && _outcome!.Verdict == Verdict.Rejected && NearestAccepted() is { } accepted)
        {
            _remarks.Add($"the program does not accept N = {_size}, so N = {accepted} was taken");
            (_size, _outcome) = (accepted, null);
            Generalise();
        }
        else if (question.Sizes is { } range && range.To != range.From)
        {
            SettleRange(range);
        }
    }

    private void Generalise()
    {
        question.Progress?.Invoke("proving for every N");
        _general = Generaliser.Run(_subject, _size, question.WantsProofFiles, wantsEveryCount: question.Sizes is { To: null });
        _outcome ??= OutcomeAt(_size);

        // A proof settles what a search has left open.
        if (_outcome.Verdict is Verdict.Bounded or Verdict.Inconclusive && Holds(_general.Sizes.Safe, _size))
        {
            _outcome = new Outcome(_size, Verdict.Verified, _outcome.Findings.RemoveAll(finding => !finding.Certain)) { Completes = true };
        }
    }

    private Outcome OutcomeAt(int size) =>
        _subject.Known(size) ?? (Holds(_general.Sizes.Safe, size) ? new Outcome(size, Verdict.Verified, []) { Completes = true }
        : Holds(_general.Sizes.Rejected, size) && size > Simulator.MostRanks ? new Outcome(size, Verdict.Rejected, [])
        : _subject.Check(size));

    private int? NearestAccepted()
    {
        SizeSets sets = _general.Sizes;
        IEnumerable<int> known = sets.Safe.AddRange(sets.Faulty).SelectMany(range => Members(range).Take(2 * DefaultSize));
        return known.Concat(s_usualSizes).Distinct().Where(size => !Holds(sets.Rejected, size) && Admits(size))
            .OrderBy(size => Math.Abs(size - _size)).Cast<int?>()
            .FirstOrDefault(size => Holds(sets.Safe, size!.Value) || _subject.Check(size.Value).Verdict != Verdict.Rejected);
    }

    // The verdict of a range is that of its worst member, and its N the least that has it.
    private void SettleRange(SizeRange range)
    {
        static int Badness(Outcome outcome) => outcome.Verdict switch { Verdict.Error => 4, Verdict.Inconclusive => 3, Verdict.Bounded => 2, Verdict.Verified => 1, _ => 0 };
        SizeSets sets = _general.Sizes;
        ImmutableArray<SizeRange> settled = sets.Safe.AddRange(sets.Rejected);

        // Past every threshold the sets repeat, so one more period decides an endless range.
        long period = settled.Aggregate(1L, (all, each) => Math.Min(all / Term.Gcd(all, each.Step) * each.Step, 1 << 20));
        long horizon = settled.Select(each => (long)(each.To ?? each.From)).Append(range.From).Max() + period + 1;
        bool IsOpen(int size) => !Holds(settled, size) && Admits(size);
        bool repeats = horizon - range.From < 1 << 22 && !Members(new SizeRange((int)Math.Min(horizon - period, int.MaxValue), null)).Take((int)period).Any(IsOpen);
        int[] open = [.. Members(range).TakeWhile(size => !repeats || size <= horizon).Where(IsOpen).Take(MostSizesOfRange + 1)];
        IEnumerable<int> faulty = sets.Faulty.SelectMany(each => Members(each).SkipWhile(size => size < range.From).Take(1)).Where(range.Contains).Order().Take(1);
        IEnumerable<int> safe = Members(range).Take(MostSizesOfRange).Where(size => Holds(sets.Safe, size)).Take(1);
        bool whole = open.Length <= MostSizesOfRange;
        (Outcome worst, int last) = (_outcome!, range.From);
        _outcome = null;
        foreach (int size in faulty.Concat(safe).Concat(whole ? open : open.TakeWhile(size => size < range.From + 32)).TakeWhile(_ => worst.Verdict != Verdict.Error))
        {
            Outcome outcome = OutcomeAt(size);
            (worst, last) = (Badness(outcome) > Badness(worst) ? outcome : worst, Math.Max(last, size));
            _general = _general with { Sizes = _general.Sizes.With(size, outcome.Verdict) };
        }

        _size = worst.Size;
        _outcome = whole || worst.Verdict is Verdict.Error or Verdict.Inconclusive ? worst
            : worst with { Verdict = worst.Verdict == Verdict.Rejected ? Verdict.Inconclusive : Verdict.Bounded, Remarks = [.. worst.Remarks, $"the range was checked without a gap only up to N = {Math.Max(last, open[0] - 1)}"] };
    }

    private void Conform()
    {
        if (question.Against is not var (file, text) || !_outcome!.Completes)
        {
            return;
        }

        question.Progress?.Invoke("comparing with the protocol");
        Outcome before = _outcome;
        _outcome = before.Verdict == Verdict.Error ? before : before with { Verdict = Verdict.Inconclusive };
        (ImmutableArray<Finding> findings, ImmutableArray<string> remarks, bool decided) = Conformer.Run(_subject, _size, file, text, _general.Protocol);
        findings = findings.RemoveAll(finding => question.Ignored.Contains(finding.Code));
        Finding[] here = [.. findings.Where(finding => finding.N == _size)];
        _outcome = before with
        {
            Findings = [.. before.Findings, .. findings],
            Remarks = [.. before.Remarks, .. remarks],
            Verdict = before.Verdict == Verdict.Error || Array.Exists(here, finding => finding.Certain) ? Verdict.Error
                : here.Length > 0 ? Verdict.Inconclusive
                : !decided && before.Verdict == Verdict.Verified ? Verdict.Bounded
                : before.Verdict,
        };
    }

    // A fault is the same one again if it leads with a call that an earlier one involves, and shows at another N or names no new call.
    private ImmutableArray<Finding> OnePerCause(IEnumerable<Finding> findings)
    {
        List<Finding> kept = [];
        foreach (Finding finding in findings.OrderBy(finding => finding.N != _size))
        {
            SourceSpan? chief = finding.Calls.FirstOrDefault()?.Site.Span;
            IEnumerable<Involved> Telling(Finding other) => other.N == finding.N ? finding.Calls : finding.Calls.Take(1);
            int same = kept.FindIndex(other => other.Code == finding.Code && (other.Calls.FirstOrDefault()?.Site.Span == chief
                || (other.Certain && Telling(other).All(call => other.Calls.Any(known => known.Site.Span == call.Site.Span)))));
            if (same < 0)
            {
                kept.Add(finding);
            }
            else if (finding.Certain && finding.N < (kept[same].SmallerN ?? kept[same].N))
            {
                kept[same] = kept[same] with { SmallerN = finding.N };
            }
        }

        return [.. kept];
    }

    private Report Assemble(Outcome outcome)
    {
        CommTree? tree = _subject.KnownTree(_size);
        SizeSets sizes = _general.Sizes.With(_size, question.Sizes is { } range && range.To != range.From ? Verdict.Inconclusive : outcome.Verdict);

        return new Report(_size, outcome.Verdict, OnePerCause(outcome.Findings.Concat(_general.Findings)), sizes)
        {
            Assumptions =
            [
                .. question.Assumed.Select(condition => $"{condition} (--assume)"),
                .. program.MissingHeaders.Select(header => $"the header '{header}' was not found, and declares nothing that affects communication"),
                .. program.HasParallelRegions ? ["communication does not depend on how many OpenMP threads run"] : Array.Empty<string>(),
                .. tree?.Assumptions ?? [],
            ],
            Remarks = [.. outcome.Remarks.Concat(_remarks).Concat(_general.Remarks).Distinct()],
            Protocol = _protocol is null ? null : new ProtocolText(ProtocolPrinter.Print(_protocol), _protocol == _general.Protocol ? _general.LeastN : null),
            Coverage = tree is null ? null : new Coverage(tree.Reached.Count, _subject.MpiCalls.Count),
            ProofFiles = _general.ProofFiles,
        };
    }
}
