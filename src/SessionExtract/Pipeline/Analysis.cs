using SessionExtract.Conformance;
using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Proof;
using SessionExtract.Summaries;
using SessionExtract.Synthesis;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Pipeline;

/// <summary>
/// Runs the stages after the front end, and puts their results together. What is known when a budget ends is kept.
/// </summary>
internal sealed class Analysis(CProgram program, Question question, FunctionChecks functions)
{
    private readonly TreeCache _subject = new(program, question);
    private readonly List<string> _remarks = [];
    private Generalisation _general = new(SizeSets.Unknown);
    private Outcome? _outcome;
    private Protocol? _protocol;
    private List<CallPartner>? _partners;
    private int _size;

    private SizeChoice Sizes => new(_subject, question);

    public static Report Run(CProgram program, Question question)
    {
        if (!program.IsLibrary && AgentLibraries.AreNeeded(program))
        {
            return SystemAnalysis.Run(program, question);
        }

        var functions = new FunctionChecks(program, question);
        if (program.IsLibrary)
        {
            return functions.Alone();
        }

        question.Early?.Invoke(functions.Alone());
        using var store = TermStore.Open(question.Cancellation);
        var analysis = new Analysis(program, question, functions);
        Report report = ThreadedRanks.Revise(analysis.Run(), program, question);

        // Behind a fault, an exact tree has nothing more to show.
        return report.Verdict == Verdict.Error && analysis._subject.KnownTree(report.N) is { Size: null, IsExact: true }
            ? report
            : TrialRun.Revise(report, program, question);
    }

    public static string AssumedOfHeader(string header) =>
        $"the header '{header}' was not found, and declares nothing that affects communication";

    public static string Dump(CProgram program, Question question, string stage)
    {
        if (stage == "functions")
        {
            return FunctionResultsPrinter.Print(
                new FunctionChecks(program, question).Results
                    ?? throw new InputException($"the stage '{stage}' is not ready")
            );
        }

        if (program.IsLibrary)
        {
            throw new InputException($"the stage '{stage}' needs a 'main'; a library has 'ir' and 'functions'");
        }

        using var store = TermStore.Open(question.Cancellation);
        var subject = new TreeCache(program, question);
        int size = question.Sizes?.From ?? SizeChoice.DefaultSize;
        try
        {
            return stage switch
            {
                "comm-tree" => CommTreePrinter.Print(
                    question.Sizes is null && subject.General is { } general ? general : subject.TreeAt(size)
                ),
                "roles" => Roles.Print(subject.TreeAt(size), size),
                _ => SampledTreePrinter.Print(SampleRuns.Of(subject, size)),
            };
        }
        catch (GaveUpException problem)
        {
            throw new InputException($"the stage '{stage}' is not ready: {problem.Message}");
        }
    }

    private Report Run()
    {
        _size = Sizes.First();
        try
        {
            Settle();
            _outcome = new ExampleRuns(program, question, _subject).Revise(_outcome!);
            _outcome = _subject.Sharpen(_outcome);
            Conform();
            if (question.WantsPartners)
            {
                _partners = Budget.Try(PipelineLimits.ProtocolWork, () =>
                    CallPartners.Of(SampleRuns.Of(_subject, _size, cutsComputed: true))
                );
            }
            else if (_outcome!.Completes || _outcome.Findings.Any(finding => finding.Code == FindingCode.Unsupported))
            {
                question.Progress?.Invoke("writing the protocol");
                _protocol = _general.Protocol ?? Budget.Try(PipelineLimits.ProtocolWork, ObservedProtocol);
                if (_protocol is null && _outcome.Verdict is Verdict.Verified or Verdict.Bounded)
                {
                    _remarks.Add(
                        "no protocol was found that replays the program's runs; '--args' or a smaller '-n' may give one"
                    );
                }
            }
        }
        catch (GaveUpException problem)
        {
            _remarks.Add(
                problem.Message
                    + (
                        problem is StoppedException
                            ? "; allow more time with '--timeout'"
                            : "; fix the arguments with '--args', or try a smaller '-n'"
                    )
            );
        }
        catch (OutOfMemoryException)
        {
            _remarks.Add("the analysis ran out of memory; allow it more, or try a smaller '-n'");
        }

        // Putting the answer together makes terms too, and must not be stopped in its turn.
        TermStore.Current.Cancellation = default;
        return Assemble(_outcome ?? Finished() ?? new Outcome(_size, Verdict.Inconclusive, []));
    }

    private Protocol? ObservedProtocol()
    {
        try
        {
            return ObservedSynthesis.Run(_subject, _size);
        }
        catch (InputException)
        {
            // A draft that cannot be replayed is ours, and no fault in the user's input.
            return null;
        }
    }

    private void Settle()
    {
        // A job's programs have fixed counts, so no other N has a meaning.
        if (!program.Launches.IsEmpty)
        {
            _outcome = _subject.Check(_size);
            return;
        }

        // Where a proof is out of the question the asked N comes first, so that a timeout leaves its answer.
        _outcome = _subject.General is { IsExact: true } ? null : _subject.Check(_size);
        if (question.Sizes is not null || _outcome?.Verdict != Verdict.Rejected)
        {
            Generalise();
        }

        if (
            question.Sizes is null
            && _outcome!.Verdict == Verdict.Rejected
            && Sizes.NearestAccepted(_general.Sizes, _size) is { } accepted
        )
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
        (IEnumerable<int> tried, int? firstOpen) = Sizes.Within(range, _general.Sizes);
        (Outcome worst, int last) = (_outcome!, range.From);
        _outcome = null;
        foreach (int size in tried.TakeWhile(_ => worst.Verdict != Verdict.Error))
        {
            Outcome outcome = OutcomeAt(size);
            (worst, last) = (Badness(outcome) > Badness(worst) ? outcome : worst, Math.Max(last, size));
            _general = _general with { Sizes = _general.Sizes.With(size, outcome.Verdict, outcome.Runs) };
        }

        _size = worst.Size;
        _outcome =
            firstOpen is not { } open || worst.Verdict is Verdict.Error or Verdict.Inconclusive
                ? worst
                : worst with
                {
                    Runs = worst.Verdict == Verdict.Rejected ? Verdict.Inconclusive : Verdict.Bounded,
                    Remarks =
                    [
                        .. worst.Remarks,
                        $"the range was checked without a gap only up to N = {Math.Max(last, open - 1)}",
                    ],
                };
    }

    private void Generalise()
    {
        question.Progress?.Invoke("proving for every N");
        _general = Generaliser.Run(
            _subject,
            _size,
            question.WantsProofFiles,
            wantsEveryCount: question.Sizes is { To: null }
        );
        _outcome ??= OutcomeAt(_size);

        // A proof settles what a search has left open.
        if (_outcome.Verdict is Verdict.Bounded or Verdict.Inconclusive && _general.Sound.Holds(_size))
        {
            Outcome proved = ByProof(_size) with
            {
                Findings = _outcome.Findings.RemoveAll(finding => !finding.Certain),
            };
            _outcome =
                proved.Verdict == Verdict.Verified ? proved
                : _outcome.Runs == Verdict.Verified ? _outcome
                : proved with { Doubts = [.. _outcome.Doubts, .. proved.Doubts] };
        }
    }

    private Outcome OutcomeAt(int size) =>
        _subject.Known(size)
        ?? (
            _general.Sizes.Safe.Holds(size) ? ByProof(size)
            : size <= EngineLimits.MostRanks ? _subject.Check(size)
            : _general.Sound.Holds(size) ? ByProof(size)
            : _general.Sizes.Rejected.Holds(size) ? new Outcome(size, Verdict.Rejected, [])
            : _subject.Check(size)
        );

    private Outcome ByProof(int size) =>
        new(size, Verdict.Verified, [])
        {
            Completes = true,
            Doubts = _general.Doubts.RemoveAll(doubt =>
                doubt.State == CheckState.Open && _general.Sizes.Safe.Holds(size)
            ),
        };

    // The asked count may have been simulated, on the way to a proof that time did not allow.
    private Outcome? Finished() =>
        question.Against is null && (question.Sizes is not { } range || range.To == range.From)
            ? _subject.Known(_size)
            : null;

    private void Conform()
    {
        if (question.Against is not var (file, text) || !_outcome!.Completes)
        {
            return;
        }

        question.Progress?.Invoke("comparing with the protocol");
        Outcome before = _outcome;
        _outcome = before.Verdict == Verdict.Error ? before : before with { Runs = Verdict.Inconclusive };
        (ImmutableArray<Finding> findings, ImmutableArray<string> remarks, bool decided) = Conformer.Run(
            _subject,
            _size,
            file,
            text,
            _general.Protocol
        );
        findings = findings.RemoveAll(finding => question.Ignored.Contains(finding.Code));
        Finding[] here = [.. findings.Where(finding => finding.N == _size)];
        _outcome = before with
        {
            Findings = [.. before.Findings, .. findings],
            Remarks = [.. before.Remarks, .. remarks],
            Runs =
                before.Runs == Verdict.Error || Array.Exists(here, finding => finding.Certain) ? Verdict.Error
                : here.Length > 0 ? Verdict.Inconclusive
                : !decided && before.Runs == Verdict.Verified ? Verdict.Bounded
                : before.Runs,
        };
    }

    private Report Assemble(Outcome outcome)
    {
        CommTree? tree = _subject.KnownTree(_size);
        outcome = functions.Weigh(outcome, tree?.Reached, tree?.HasFileRace == true);

        ImmutableArray<Finding> findings = FindingMerger.Merge(
            [.. outcome.Findings, .. Bookkeeper.Suspicions(outcome), .. _general.Findings],
            _size
        );
        var books = new Bookkeeper(program, question);

        // Once every run has been followed, what the function layer still suspects is about other arguments.
        books.Enter(
            findings.Where(finding => finding.N == _size && !(finding.IsSuspicion && outcome.Runs == Verdict.Verified))
        );
        books.Enter(outcome.Doubts);
        books.NoteConditions(_general);
        books.Close(outcome.Runs, _size > 1 ? functions.Results : null);
        Verdict verdict = books.Ledger.Fold(outcome.Runs);
        SizeSets sizes =
            question.Sizes is { } range && range.To != range.From
                ? _general.Sizes
                : _general.Sizes.With(_size, verdict, outcome.Runs);
        // A fault that the proof sees must be shown by a run before it is told.
        sizes = verdict != Verdict.Error && sizes.Faulty.Holds(_size) ? sizes with { Faulty = [] } : sizes;
        bool isIdle = books.Ledger.Entries.IsEmpty && verdict == Verdict.Inconclusive;
        if (isIdle)
        {
            _remarks.Add(
                "the program makes no call that there is a rule for; a definition such as '-DUSE_MPI' may be missing"
            );
        }
        else if (verdict == Verdict.Verified && books.HasCommunication && tree?.MayCommunicate(_size) == false)
        {
            _remarks.Add(
                $"with N = {_size} the program ends before it communicates; try another '-n', or give '--args'"
            );
        }

        return new Report(_size, verdict, findings, isIdle ? SizeSets.Unknown : sizes)
        {
            Checks = books.Ledger.Entries,
            Assumptions =
            [
                .. question.Assumed.Select(condition => $"{condition} (--assume)"),
                .. program.MissingHeaders.Select(AssumedOfHeader),
                .. program.HasParallelRegions
                    ? ["communication does not depend on how many OpenMP threads run"]
                    : Array.Empty<string>(),
                .. program.Launches.Count(each =>
                    each.Arguments is null && SystemAnalysis.ReadsArguments(each.Program.Main)
                ) > 1
                    ? ["the programs without '--args' all get the same arguments"]
                    : Array.Empty<string>(),
                .. tree?.Assumptions ?? [],
                .. _general.Assumptions,
                .. outcome.Runs == Verdict.Bounded ? functions.Results?.Assumptions ?? [] : [],
                .. verdict == Verdict.Error ? [] : books.Conditions,
            ],
            Launches = program.Launches,
            Remarks = [.. outcome.Remarks.Concat(_remarks).Concat(_general.Remarks).Distinct()],
            Protocol =
                _protocol is null || isIdle
                    ? null
                    : ProtocolPrinter.Print(_protocol, _protocol == _general.Protocol ? _general.LeastN : null),
            Coverage = tree is null ? null : new Coverage(tree.Reached.Count, _subject.MpiCalls.Count),
            ProofFiles = _general.ProofFiles,
            Partners = [.. _partners ?? []],
            Contracts = functions.Contracts,
        };
    }
}
