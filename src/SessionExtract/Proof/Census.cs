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
    private const long SweepBudget = 1_000_000;
    private const long ConfirmationBudget = 10_000_000;
    private const long LargeProgramBudget = 150_000;

    private readonly ISubject _subject;
    private readonly int _size;
    private readonly SortedDictionary<int, Outcome> _outcomes = [];

    public Census(ISubject subject, int size, Theorem theorem)
    {
        (_subject, _size) = (subject, size);
        Term assumed = Listing(Algebra.Possibly(subject.Options.Assumed, form => !Algebra.IsOfSize(form)), Family.All);
        Term safe = Listing(Algebra.All([assumed, theorem.Sound, Term.Not(theorem.Refused)]), theorem.Family);
        Term refused = Listing(Algebra.All([assumed, theorem.Sound, theorem.Refused]), theorem.Family);
        Term faulty = Confirmed(Listing(Algebra.All([assumed, theorem.Faulty, Term.Not(theorem.Refused)]), Family.All));

        // Simulation is an independent judge: one count is enough to catch a rule that the proof has left out.
        Witness =
            SizeCondition.Holds(safe, size)
            && size <= Listed
            && (theorem.MayRefuse || subject.General?.IsExact == false)
                ? size
                : Least(safe, 4, Swept) ?? Least(safe, 1, Swept);
        if (
            At(Witness) is Verdict.Error
            || (subject.General?.IsExact == true && At(Least(refused, 1, Swept)) is Verdict.Error or Verdict.Verified)
        )
        {
            (theorem, safe, refused) = (
                new Theorem { Obstacle = "simulation contradicts the one that was found" },
                Term.False,
                Term.False
            );
        }

        // A proof says that there is no fault. Whether the program accepts a count may still take a run to tell.
        RefusesUnseen = theorem.MayRefuse && At(Witness) is Verdict.Rejected;
        Term open = Algebra.Unless(assumed, Algebra.Any([RefusesUnseen ? Term.False : safe, refused, faulty]));
        Sweep(open);
        if (
            Found(Verdict.Error, open) is var shown
            && !SizeCondition.Holds(shown, Swept)
            && !SizeCondition.Holds(shown, Swept - 1)
        )
        {
            At(
                Least(
                    Term.And(open, theorem.Suspect),
                    Swept + 1,
                    _outcomes.Values.Any(each => each.Verdict == Verdict.Error) ? 4 * Swept : LargestConfirmed
                )
            );
        }

        ImmutableArray<SizeRange> With(Term known, Verdict verdict) =>
            SizeCondition.Ranges(Term.Or(known, Found(verdict, Term.Or(safe, open))))
            ?? SizeCondition.Ranges(known)
            ?? [];
        (Theorem, Proved) = (theorem, Algebra.Unless(safe, Found(Verdict.Rejected, safe)));
        Sizes = new SizeSets(
            With(Proved, Verdict.Verified),
            With(faulty, Verdict.Error),
            With(refused, Verdict.Rejected)
        )
        {
            Proved =
                SizeCondition.Holds(safe, size)
                || SizeCondition.Ranges(safe)!.Value.Any(range => range.To is null or > Swept)
                || (safe != Term.False && SizeCondition.Ranges(open) is []),
        };

        ImmutableArray<Finding> warnings = SizeCondition.Holds(Term.And(safe, theorem.Warned), size) ? Warnings() : [];
        Findings =
        [
            .. warnings,
            .. _outcomes
                .Values.Where(each => each.Verdict == Verdict.Error)
                .SelectMany(each => each.Findings)
                .Where(each => each.Certain && each.IsGrave)
                .DistinctBy(each => each.Code)
                .Where(each => each.N != size),
        ];
    }

    /// <summary>The theorem, unless simulation has contradicted it.</summary>
    public Theorem Theorem { get; }

    /// <summary>The safe counts that rest on the proof.</summary>
    public Term Proved { get; }

    /// <summary>The proved count that was simulated as well.</summary>
    public int? Witness { get; }

    /// <summary>Whether the program was seen to refuse a count that the proof had taken it to accept.</summary>
    public bool RefusesUnseen { get; }

    public SizeSets Sizes { get; }

    public ImmutableArray<Finding> Findings { get; }

    private static int? Least(Term sizes, int from, int to) =>
        SizeCondition.Ranges(Term.And(sizes, Term.Within(Term.Size, from, to + 1L))) is [var first, ..]
            ? first.From
            : null;

    // A set without ranges is cut down to some of its members.
    private Term Listing(Term sizes, Family family) =>
        family == Family.All && SizeCondition.Ranges(sizes) is not null
            ? sizes
            : SizeCondition.Of(
                Enumerable
                    .Range(1, Listed)
                    .Concat(Enumerable.Range(0, 31).Select(power => 1 << power))
                    .Append(_size)
                    .Distinct()
                    .OrderDescending()
                    .Where(each => family.Has(each) && SizeCondition.Holds(sizes, each))
            );

    // A large run is worth its cost only for the first fault. One that runs out of steps contradicts nothing.
    private Term Confirmed(Term faulty) =>
        SizeCondition
            .Ranges(faulty)!
            .Value.Take(MostConfirmed)
            .Where((range, i) => range.From <= (i == 0 ? LargestConfirmed : 4 * Swept))
            .All(range =>
                IsAffordable(range.From)
                && Simulate(range.From)
                    is not (
                        { Verdict: Verdict.Verified or Verdict.Rejected }
                        or { Verdict: Verdict.Inconclusive, Findings: [{ Code: not FindingCode.Unsupported }, ..] }
                    )
            )
            ? faulty
            : Term.False;

    private void Sweep(Term open) =>
        Budget.Try(_subject.IsLarge ? LargeProgramBudget : SweepBudget, () =>
            Enumerable
                .Range(1, Swept)
                .Where(count => IsAffordable(count) && SizeCondition.Holds(open, count))
                .Select(Check)
                .ToList()
        );

    // Without an exact tree for every N, each count needs a traversal of its own.
    private bool IsAffordable(int count) =>
        count == _size || !(_subject.IsLarge || _subject.HasDearCounts) || _subject.General is { IsExact: true };

    // A leak is worded by simulation. At a large count, that of a small one stands for it.
    private ImmutableArray<Finding> Warnings() =>
        (_size <= Listed ? _size : Least(Term.And(Proved, Theorem.Warned), 1, LargestConfirmed)) is { } count
        && Simulate(count) is { } outcome
            ? outcome.Findings
            : [];

    private Term Found(Verdict verdict, Term among) =>
        SizeCondition.Of(
            _outcomes.Keys.Where(count => _outcomes[count].Verdict == verdict && SizeCondition.Holds(among, count))
        );

    private Verdict? At(int? count) => count is { } size ? Simulate(size)?.Verdict : null;

    private Outcome Check(int size) => _outcomes[size] = _subject.Check(size);

    private Outcome? Simulate(int size) =>
        !IsAffordable(size)
            ? null
            : Budget.Try(_subject.IsLarge && size != _size ? LargeProgramBudget : ConfirmationBudget, () =>
                Check(size)
            );
}
