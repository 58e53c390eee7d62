using SessionExtract.Engine.Simulation;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Summaries;
using SessionExtract.Summaries.Contracts;

namespace SessionExtract.Pipeline;

/// <summary>
/// Runs the function layer, and weighs what it finds against what the whole-program layer has established.
/// </summary>
internal sealed class FunctionChecks
{
    private readonly CProgram _program;
    private readonly Question _question;

    public FunctionChecks(CProgram program, Question question)
    {
        (_program, _question) = (program, question);
        question.Progress?.Invoke("checking each function");
        Results = program.Launches.IsEmpty
            ? FunctionLayer.Run(
                program,
                new KnownEffects(question.SilentFunctions),
                new Occasion(question.Arguments, IsAlone: question.Sizes is { From: 1, To: 1 }),
                question.Cancellation
            )
            : null;
        if (program.IsLibrary && Results is not null)
        {
            Results = LibraryTrials.Run(program, Results, question);
        }
    }

    /// <summary>
    /// Null if the layer was stopped, and for a job of several programs: it takes all ranks to run one.
    /// </summary>
    public FunctionResults? Results { get; }

    public ImmutableArray<InferredContract> Contracts =>
        [
            .. (Results?.Functions ?? []).Select(each => new InferredContract(
                each.Function,
                ContractPrinter.Print(each)
            )),
        ];

    /// <summary>
    /// The findings in a part of a program. Those about tags and requests are left out, as the rest may answer them.
    /// </summary>
    public static Report Glance(CProgram part, Question question)
    {
        int size = question.Sizes?.From ?? SizeChoice.DefaultSize;
        FunctionResults? results = FunctionLayer.Run(
            part,
            new KnownEffects(question.SilentFunctions),
            Occasion.Any,
            question.Cancellation
        );
        IEnumerable<Finding> findings = (results?.Findings ?? []).Where(finding =>
            finding.Code is FindingCode.CollectiveMismatch or FindingCode.BufferType or FindingCode.InvalidArgument
        );
        return new Report(
            size,
            Verdict.Inconclusive,
            [.. findings.Select(finding => finding with { N = size })],
            SizeSets.Unknown
        );
    }

    /// <summary>The report of the function layer alone. It is all that a library gets.</summary>
    public Report Alone()
    {
        if (_program.IsLibrary && Results is { Answers.IsEmpty: true, Functions.IsEmpty: true })
        {
            throw new InputException(
                $"{_program.Main.Span.File}: error: there is neither a 'main' to check nor a function "
                    + "that communicates\n"
                    + "help: give all the C files of the program or library"
            );
        }

        int size = _question.Sizes?.From ?? SizeChoice.DefaultSize;
        Outcome outcome = Weigh(new Outcome(size, Verdict.Inconclusive, []), reached: null);
        var books = new Bookkeeper(_program, _question);
        books.Enter(outcome.Findings);
        books.Close(outcome.Runs, Results);
        return new Report(size, books.Ledger.Fold(outcome.Runs), outcome.Findings, SizeSets.Unknown)
        {
            Checks = books.Ledger.Entries,
            Assumptions =
            [
                .. _program.MissingHeaders.Select(Analysis.AssumedOfHeader),
                .. _program.Functions.Select(function => function.StandIn?.Assumption).OfType<string>(),
                .. Results?.Assumptions ?? [],
                .. _program.IsLibrary
                    ?
                    [
                        "callers keep to the contracts that '--format contracts' prints, and pass objects "
                            + "that do not overlap",
                    ]
                    : Array.Empty<string>(),
            ],
            Remarks = [.. outcome.Remarks, .. UncheckedContracts()],
            Contracts = Contracts,
            IsLibrary = _program.IsLibrary,
        };
    }

    /// <summary>
    /// Adds the suspicions that no run or proof overrides, and uses the proofs where nothing else has decided.
    /// </summary>
    /// <param name="reached">The calls that the whole-program layer has come to, if it got that far.</param>
    public Outcome Weigh(Outcome outcome, IReadOnlySet<SourceSpan>? reached, bool hasFileRace = false)
    {
        if (!_program.Launches.IsEmpty)
        {
            return outcome;
        }

        if (Results is null)
        {
            return outcome with { Remarks = [.. outcome.Remarks, "the checks of each function were not finished"] };
        }

        // Its proofs take a file to be the same on all ranks.
        if ((outcome.Runs == Verdict.Inconclusive || outcome.IsOfExamples) && !hasFileRace && IsProved(outcome))
        {
            return outcome with
            {
                Runs = Verdict.Bounded,
                Findings = outcome.Findings.RemoveAll(finding =>
                    !finding.Certain || finding.Code == FindingCode.Unsupported
                ),
                Remarks =
                [
                    (
                        Results.Answers.Any(answer => answer.Question == SiteQuestion.Tag)
                            ? "all communication is"
                            : "all communication is by collectives, which are"
                    ) + " proved to match for every N >= 2; buffers and handles are not fully checked",
                ],
            };
        }

        HashSet<SourceSpan> named =
        [
            .. outcome.Findings.Where(finding => finding.Code != FindingCode.Unsupported).SelectMany(Places),
        ];
        Finding[] suspicions =
        [
            .. Results
                .Findings.Where(finding =>
                    !_question.Ignored.Contains(finding.Code) && !Places(finding).Any(named.Contains)
                )
                .Where(finding => !IsOverridden(finding, outcome, reached))
                .Select(finding => finding with { N = outcome.Size }),
        ];
        return outcome with
        {
            Findings = [.. outcome.Findings.Select(finding => WithCause(finding, suspicions)), .. suspicions],
            Remarks = _program.IsLibrary ? [.. outcome.Remarks, .. Tally()] : outcome.Remarks,
        };
    }

    private static IEnumerable<SourceSpan> Places(Finding finding) => finding.Calls.Select(call => call.Site.Span);

    // A run shows where ranks meet wrongly. They may have parted at another call, or in the caller of a wrapper.
    private Finding WithCause(Finding fault, Finding[] reported)
    {
        bool IsShown(Involved place) => Places(fault).Contains(place.Site.Span);
        bool IsNear(Involved place) => fault.Calls.Any(call => call.Site.Function == place.Site.Function);
        bool IsOnTheWay(Involved place) =>
            fault.Calls.Any(call => call.Site.Caller is { } caller && caller.Function == place.Site.Function);
        bool Explains(Finding suspicion) =>
            suspicion.Code == FindingCode.CollectiveMismatch
            && !reported.Any(other => other.Calls == suspicion.Calls)
            && (
                suspicion.Calls.Any(IsShown)
                    ? suspicion.Calls.Any(place => !IsNear(place) && IsOnTheWay(place))
                    : suspicion.Calls.All(IsNear)
            );
        return
            fault is { Code: FindingCode.CollectiveMismatch, Certain: true }
            && Results!.Findings.Where(Explains).ToArray() is [var cause]
            ? fault with
            {
                Calls = [.. fault.Calls, .. cause.Calls.Where(place => !IsShown(place))],
            }
            : fault;
    }

    private bool IsProved(Outcome outcome) =>
        Results is { ProvesProgress: true, Findings.IsEmpty: true }
        && _question.Against is null
        && (_program.IsLibrary || (_question.Sizes?.From ?? outcome.Size) > 1)
        && outcome.Findings.All(finding =>
            finding.Code is FindingCode.Unsupported or FindingCode.ResourceLeak
            || (!finding.Certain && finding.Code is FindingCode.CollectiveMismatch or FindingCode.Deadlock)
        );

    // With its arguments left open, a program that was followed to its end has no other way to a call.
    private bool IsOverridden(Finding suspicion, Outcome outcome, IReadOnlySet<SourceSpan>? reached) =>
        !outcome.IsOfExamples
        && (
            outcome.Runs is not (Verdict.Inconclusive or Verdict.Error)
            || (outcome.Runs == Verdict.Error && outcome.Completes && suspicion.Code != FindingCode.BufferType)
        )
        && (_question.Arguments is null || reached is null || Places(suspicion).Any(reached.Contains));

    private IEnumerable<string> UncheckedContracts() =>
        _program
            .Functions.Where(function => function is { Body: not null, Contract: not null })
            .Select(function =>
                $"of the contract of '{function.Name}', only 'mpi uses' and what must agree on entry are checked"
            );

    private IEnumerable<string> Tally()
    {
        SiteAnswer[] collectives = [.. Results!.Answers.Where(answer => answer.Question == SiteQuestion.Arrival)];
        int messages = Results.Answers.Count(answer => answer is { Question: SiteQuestion.Tag, State: SiteState.Open });
        if (collectives.Length > 0)
        {
            int proved = collectives.Count(answer => answer.State == SiteState.Proved);
            yield return $"function by function, all members are proved to reach {proved} of {collectives.Length} "
                + "collective calls";
        }

        if (
            Results.Answers.FirstOrDefault(answer =>
                answer is { State: SiteState.Open, Code: FindingCode.CollectiveMismatch }
            ) is
            { } open
        )
        {
            yield return $"the first that is open is at {open.Site.Span}: {open.Reason}";
        }

        if (messages > 0)
        {
            yield return "how its sends and receives pair up is not decided; give a 'main' that calls the library";
        }

        if (Results.Gaps is [var gap, ..])
        {
            yield return $"{gap.Site.Span}: {gap.Note}";
        }
    }
}
