using SessionExtract.Findings;
using SessionExtract.Proof.Sizes;
using SessionExtract.Simulation;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>Joins what is proved with what simulation shows: at the small counts that the proof leaves, and at the least faulty ones.</summary>
internal sealed class Census
{
    /// <summary>The counts up to this are simulated, unless they are proved.</summary>
    public const int Swept = 32;

    private const int Listed = 1024;
    private const int LargestConfirmed = 100_000;
    private const int MostConfirmed = 4;
    private const long SweepBudget = 3_000_000;
    private const long ConfirmationBudget = 30_000_000;

    private readonly ISubject _subject;
    private readonly SortedDictionary<int, Outcome> _outcomes = [];

    public Census(ISubject subject, int size, Theorem theorem)
    {
        _subject = subject;
        Term assumed = Algebra.Possibly(subject.Options.Assumed, form => !Algebra.IsOfSize(form));
        Term Listing(Term sizes, Family family) => family == Family.All && SizeCondition.Ranges(Term.And(sizes, assumed)) is not null ? Term.And(sizes, assumed)
            : SizeCondition.Of(Candidates(size).Where(each => family.Has(each) && SizeCondition.Holds(Term.And(sizes, assumed), each)));
        Term safe = Listing(Algebra.Unless(theorem.Sound, theorem.Refused), theorem.Family);
        Term refused = Listing(Term.And(theorem.Sound, theorem.Refused), theorem.Family);
        Term faulty = Listing(Algebra.Unless(theorem.Faulty, theorem.Refused), Family.All);

        // Simulation is an independent judge: one count is enough to catch a rule that the proof has left out.
        Verdict? At(int? count) => count is { } n ? Simulate(n)?.Verdict : null;
        if (At(Least(safe, from: 3, to: Swept) ?? Least(safe, 1, Swept)) is Verdict.Error or Verdict.Rejected || At(Least(refused, 1, Swept)) is Verdict.Error or Verdict.Verified)
        {
            (theorem, safe, refused) = (new Theorem(), Term.False, Term.False);
        }

        ImmutableArray<SizeRange> faults = SizeCondition.Ranges(faulty)!.Value;
        if (faults.Take(MostConfirmed).Where(range => range.From <= LargestConfirmed).Any(range => At(range.From) is not (Verdict.Error or null)))
        {
            faulty = Term.False;
        }

        Term open = Algebra.Unless(assumed, Algebra.Any([safe, refused, faulty]));
        Budget.Try(SweepBudget, () => Enumerable.Range(1, Swept).Where(n => SizeCondition.Holds(open, n)).Select(Check).ToList());
        At(Least(Term.And(open, theorem.Suspect), Swept + 1, LargestConfirmed));

        ImmutableArray<SizeRange> With(Term known, Verdict verdict) =>
            SizeCondition.Ranges(Term.Or(known, SizeCondition.Of(_outcomes.Keys.Where(n => _outcomes[n].Verdict == verdict && SizeCondition.Holds(open, n)))))!.Value;
        Theorem = theorem;
        Proved = safe;
        Sizes = new SizeSets(With(safe, Verdict.Verified), With(faulty, Verdict.Error), With(refused, Verdict.Rejected))
        {
            Proved = SizeCondition.Holds(safe, size) || SizeCondition.Ranges(safe)!.Value.Any(range => range.To is null or > Swept)
                || (theorem.Failures.Length > 0 && Algebra.Any([safe, refused, faulty]) is var settled && SizeCondition.Ranges(Algebra.Unless(assumed, settled)) is []),
        };

        ImmutableArray<Finding> warnings = SizeCondition.Holds(Term.And(safe, theorem.Warned), size) ? Simulate(size)?.Findings ?? [] : [];
        Findings = [.. warnings, .. _outcomes.Values.Where(each => each.Verdict == Verdict.Error).SelectMany(each => each.Findings)
            .Where(each => each.Certain && each.IsGrave).DistinctBy(each => each.Code).Where(each => each.N != size)];
    }

    /// <summary>The theorem, unless simulation has contradicted it.</summary>
    public Theorem Theorem { get; }

    /// <summary>The safe counts that rest on the proof.</summary>
    public Term Proved { get; }

    public SizeSets Sizes { get; }

    public ImmutableArray<Finding> Findings { get; }

    private static IEnumerable<int> Candidates(int size) =>
        Enumerable.Range(1, Listed).Concat(Enumerable.Range(0, 31).Select(power => 1 << power)).Append(size).Distinct().OrderDescending();

    private static int? Least(Term sizes, int from, int to) => SizeCondition.Ranges(Term.And(sizes, Term.Within(Term.Size, from, to + 1L))) is [var first, ..] ? first.From : null;

    private Outcome Check(int size) => _outcomes[size] = _subject.Check(size);

    private Outcome? Simulate(int size) => Budget.Try(ConfirmationBudget, () => Check(size));
}
