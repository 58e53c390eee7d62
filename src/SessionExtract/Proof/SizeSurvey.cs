using SessionExtract.Checks;
using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Proof.Sizes;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof;

/// <summary>
/// Joins what is proved with what simulation shows: at the small counts that the proof leaves, and at the least faulty
/// ones.
/// </summary>
internal sealed class SizeSurvey
{
    private readonly ISubject _subject;
    private readonly int _size;
    private readonly Term _settled;
    private readonly SortedDictionary<int, Outcome> _outcomes = [];

    // The last count of a sweep that its budget cut short.
    private readonly int? _sweptTo;

    public SizeSurvey(ISubject subject, int size, Theorem theorem, Reasoner reasoner)
    {
        (_subject, _size) = (subject, size);
        Term assumed = Listing(
            Algebra.Possibly(subject.Options.Assumed, form => !Algebra.IsOfSize(form)),
            SizeFamily.All
        );
        Term safe = Listing(Algebra.All([assumed, theorem.Sound, Term.Not(theorem.Refused)]), theorem.Family);
        Term refused = Listing(Algebra.All([assumed, theorem.Sound, theorem.Refused]), theorem.Family);
        Term faulty = Confirmed(
            Listing(Algebra.All([assumed, theorem.Faulty, Term.Not(theorem.Refused)]), SizeFamily.All)
        );

        // Simulation is an independent judge: one count is enough to catch a rule that the proof has left out.
        CrossChecked =
            SizeCondition.Holds(safe, size)
            && size <= ProofLimits.ListedSizes
            && (theorem.MayRefuse || subject.General?.IsExact == false)
                ? size
                : Least(safe, 4, ProofLimits.SweptSizes) ?? Least(safe, 1, ProofLimits.SweptSizes);
        if (
            At(CrossChecked) is Verdict.Error
            || (
                subject.General?.IsExact == true
                && At(Least(refused, 1, ProofLimits.SweptSizes)) is Verdict.Error or Verdict.Verified
            )
        )
        {
            (theorem, safe, refused) = (
                new Theorem { Obstacle = "simulation contradicts the one that was found" },
                Term.False,
                Term.False
            );
        }

        // A proof says that there is no fault. Whether the program accepts a count may still take a run to tell.
        RefusesProvedSize = theorem.MayRefuse && At(CrossChecked) is Verdict.Rejected;
        var audit = new Audit(theorem, _outcomes.GetValueOrDefault(CrossChecked ?? 0)?.Doubts ?? [], reasoner);
        Sound = SizeCondition.Ranges(Algebra.Unless(safe, Found(Verdict.Rejected, safe))) ?? [];
        (theorem, safe, _settled) = (
            audit.Theorem,
            Listing(Term.And(safe, audit.Settled), SizeFamily.All),
            audit.Settled
        );
        Term open = Algebra.Unless(assumed, Algebra.Any([RefusesProvedSize ? Term.False : safe, refused, faulty]));
        _sweptTo = Sweep(open);
        if (
            Found(Verdict.Error, open) is var shown
            && !SizeCondition.Holds(shown, ProofLimits.SweptSizes)
            && !SizeCondition.Holds(shown, ProofLimits.SweptSizes - 1)
            && !IsIdle(theorem.Suspect)
        )
        {
            At(
                Least(
                    Term.And(open, theorem.Suspect),
                    ProofLimits.SweptSizes + 1,
                    _outcomes.Values.Any(each => each.Verdict == Verdict.Error)
                        ? 4 * ProofLimits.SweptSizes
                        : ProofLimits.LargestConfirmed
                )
            );
        }

        ImmutableArray<SizeRange> With(Term known, Verdict verdict) =>
            SizeCondition.Ranges(Term.Or(known, Found(verdict, Term.Or(safe, open))))
            ?? SizeCondition.Ranges(known)
            ?? [];
        (Theorem, Proved) = (theorem, Algebra.Unless(safe, Found(Verdict.Rejected, safe)));
        Term deadlockFree = DeadlockFree(assumed, Term.Or(faulty, Found(Verdict.Error, open)));
        ProvesProgress = SizeCondition.Holds(deadlockFree, size);
        Term claimed = Algebra.Unless(
            deadlockFree == Term.False ? theorem.Sound : theorem.DeadlockFree,
            theorem.Refused
        );
        Described = Algebra.Unless(
            claimed,
            SizeCondition.Of(
                _outcomes.Keys.Where(count =>
                    _outcomes[count].Verdict is Verdict.Error or Verdict.Rejected
                    && theorem.Family.Has(count)
                    && SizeCondition.Holds(claimed, count)
                )
            )
        );
        Sizes = new SizeSets(
            With(Proved, Verdict.Verified),
            With(faulty, Verdict.Error),
            With(refused, Verdict.Rejected)
        )
        {
            DeadlockFree = With(
                Algebra.Any([
                    Proved,
                    deadlockFree,
                    SizeCondition.Of(_outcomes.Keys.Where(count => _outcomes[count].Runs == Verdict.Verified)),
                ]),
                Verdict.Verified
            ),
            Family = RefusesProvedSize ? null : EndlessFamily(assumed),
            Proved =
                SizeCondition.Holds(safe, size)
                || SizeCondition.Ranges(safe)!.Value.Any(range => range.To is null or > ProofLimits.SweptSizes)
                || (safe != Term.False && SizeCondition.Ranges(open) is []),
        };

        ImmutableArray<Finding> warnings = SizeCondition.Holds(Term.And(safe, theorem.Warned), size) ? Warnings() : [];
        Doubts = [.. audit.Doubts];
        OtherConditions =
        [
            .. _outcomes
                .Where(each => each.Value.Verdict == Verdict.Verified && SizeCondition.Holds(open, each.Key))
                .SelectMany(each => each.Value.Doubts.Select(doubt => (each.Key, doubt))),
        ];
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

    /// <summary>See <see cref="Generalisation.Sound"/>.</summary>
    public ImmutableArray<SizeRange> Sound { get; }

    public ImmutableArray<CheckDoubt> Doubts { get; }

    public ImmutableArray<(int Size, CheckDoubt Doubt)> OtherConditions { get; }

    /// <summary>The safe counts that rest on the proof.</summary>
    public Term Proved { get; }

    /// <summary>The counts of the theorem's family that a protocol may admit.</summary>
    public Term Described { get; }

    /// <summary>The counts at which the proof leaves nothing on credit.</summary>
    public Term Settled => _settled;

    /// <summary>The proved count that was simulated as well.</summary>
    public int? CrossChecked { get; }

    /// <summary>Whether the program was seen to refuse a count that the proof had taken it to accept.</summary>
    public bool RefusesProvedSize { get; }

    /// <summary>Whether the proof shows at least that the count asked about is free of deadlock.</summary>
    public bool ProvesProgress { get; }

    public SizeSets Sizes { get; }

    public ImmutableArray<Finding> Findings { get; }

    public bool IsDescribed(int size) =>
        Theorem.Family.Has(size)
        && SizeCondition.Holds(
            Term.And(Described, Algebra.Possibly(_subject.Options.Assumed, form => !Algebra.IsOfSize(form))),
            size
        );

    private static int? Least(Term sizes, int from, int to) =>
        SizeCondition.Ranges(Term.And(sizes, Term.Within(Term.Size, from, to + 1L))) is [var first, ..]
            ? first.From
            : null;

    // As for the safe counts, one run that gets stuck is enough to drop the claim.
    private Term DeadlockFree(Term assumed, Term convicted)
    {
        Term claimed = Listing(Algebra.All([assumed, Theorem.DeadlockFree, Term.Not(Theorem.Refused)]), Theorem.Family);
        if (!_outcomes.Keys.Any(count => SizeCondition.Holds(claimed, count)))
        {
            At(Least(claimed, 4, ProofLimits.SweptSizes));
        }

        bool isContradicted = _outcomes.Any(each =>
            SizeCondition.Holds(claimed, each.Key)
            && each.Value.Findings.Any(finding =>
                finding is { Certain: true, IsGrave: true, Code: not FindingCode.Unsupported }
                && !Prover.IsAboutData(finding.Code)
                && finding.Code != FindingCode.CollectiveMismatch
            )
        );
        // Faults that go on to the last count that the sweep could afford probably do not end there.

        bool faultsGoOn = _outcomes.Any(each =>
            each.Key >= Math.Max((_sweptTo ?? ProofLimits.SweptSizes) - 1, ProofLimits.Floors[0])
            && each.Value.Verdict == Verdict.Error
            && SizeCondition.Holds(claimed, each.Key)
        );
        return isContradicted || faultsGoOn
            ? Term.False
            : Algebra.Unless(claimed, Term.Or(convicted, Found(Verdict.Rejected, claimed)));
    }

    // Words for the safe counts where ranges can only list some of them.
    private string? EndlessFamily(Term assumed)
    {
        Term settled = Algebra.Certainly(Term.Or(_settled, Theorem.Refused), form => !SizeCondition.IsLinear(form));
        bool isWhole =
            assumed == Term.True
            && Term.Implies(Term.Less(ProofLimits.SweptSizes, Term.Size), settled)
            && Enumerable
                .Range(1, ProofLimits.SweptSizes)
                .All(count =>
                    !Theorem.Family.Has(count)
                    || SizeCondition.Holds(Term.Or(_settled, Theorem.Refused), count)
                    || _outcomes.GetValueOrDefault(count)?.Verdict == Verdict.Verified
                );
        string accepted = Theorem.Refused == Term.False ? "" : "that the program accepts";
        return !isWhole || _settled == Term.False ? null
            : Theorem.Family == SizeFamily.All ? (SizeCondition.Ranges(Theorem.Refused) is null ? accepted : null)
            : Theorem.Family == SizeFamily.PowersOfTwo ? null
            : $"that is {Theorem.Family.Name}{(accepted.Length > 0 ? " and " : "")}{accepted}";
    }

    // A set without ranges is cut down to some of its members.
    private Term Listing(Term sizes, SizeFamily family) =>
        family == SizeFamily.All && SizeCondition.Ranges(sizes) is not null
            ? sizes
            : SizeCondition.Of(
                Enumerable
                    .Range(1, ProofLimits.ListedSizes)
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
            .Value.Take(ProofLimits.MostConfirmed)
            .Where((range, i) => range.From <= (i == 0 ? ProofLimits.LargestConfirmed : 4 * ProofLimits.SweptSizes))
            .All(range =>
                IsAffordable(range.From)
                && Simulate(range.From)
                    is not (
                        { Runs: Verdict.Verified or Verdict.Rejected }
                        or { Runs: Verdict.Inconclusive, Findings: [{ Code: not FindingCode.Unsupported }, ..] }
                    )
            )
            ? faulty
            : Term.False;

    private int? Sweep(Term open)
    {
        int? last = null;
        return
            Budget.Try(_subject.IsLarge ? ProofLimits.LargeProgramBudget : ProofLimits.SweepBudget, () =>
                Enumerable
                    .Range(1, ProofLimits.SweptSizes)
                    .Where(count => IsAffordable(count) && SizeCondition.Holds(open, count))
                    .Select(count => last = Check(count).Size)
                    .ToList()
            )
                is null
            ? last
            : null;
    }

    // Without an exact tree for every N, each count needs a traversal of its own.
    private bool IsAffordable(int count) =>
        count == _size
        || (
            count <= _subject.MostSurveyed
            && (!(_subject.IsLarge || _subject.FixedTreesAreCostly) || _subject.General is { IsExact: true })
        );

    // A leak is worded by simulation. At a large count, that of a small one stands for it.
    private ImmutableArray<Finding> Warnings() =>
        (
            _size <= ProofLimits.ListedSizes
                ? _size
                : Least(Term.And(Proved, Theorem.Warned), 1, ProofLimits.LargestConfirmed)
        )
            is { } count
        && Simulate(count) is { } outcome
            ? outcome.Findings
            : [];

    // A suspicion of the last counts that were simulated without a fault says nothing of the next.
    private bool IsIdle(Term suspect) =>
        _outcomes
            .Values.Where(each => each.Runs == Verdict.Verified)
            .Select(each => each.Size)
            .TakeLast(ProofLimits.IdleSuspicions)
            .ToArray()
            is { Length: ProofLimits.IdleSuspicions } last
        && last[^1] < ProofLimits.SweptSizes / 2
        && Array.TrueForAll(last, count => SizeCondition.Holds(suspect, count));

    private Term Found(Verdict verdict, Term among) =>
        SizeCondition.Of(
            _outcomes.Keys.Where(count => _outcomes[count].Verdict == verdict && SizeCondition.Holds(among, count))
        );

    private Verdict? At(int? count) => count is { } size ? Simulate(size)?.Verdict : null;

    private Outcome Check(int size) => _outcomes[size] = _subject.Check(size);

    private Outcome? Simulate(int size) =>
        !IsAffordable(size)
            ? null
            : Budget.Try(
                _subject.IsLarge && size != _size ? ProofLimits.LargeProgramBudget : ProofLimits.ConfirmationBudget,
                () => Check(size)
            );
}
