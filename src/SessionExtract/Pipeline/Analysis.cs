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
internal sealed partial class Analysis(CProgram program, Question question)
{
    private const long ProtocolWork = 12_000_000;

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
                "comm-tree" => CommTreePrinter.Print(
                    question.Sizes is null && subject.General is { } general ? general : subject.TreeAt(size)
                ),
                "roles" => Roles.Print(subject.TreeAt(size), size),
                _ => MpiTreePrinter.Print(SampleRuns.Of(subject, size)),
            };
        }
        catch (BudgetException problem)
        {
            throw new InputException($"the stage '{stage}' is not ready: {problem.Message}");
        }
    }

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
                if (_protocol is null && _outcome.Verdict is Verdict.Verified or Verdict.Bounded)
                {
                    _remarks.Add(
                        "no protocol was found that replays the program's runs; '--args' or a smaller '-n' may give one"
                    );
                }
            }
        }
        catch (BudgetException problem)
        {
            _remarks.Add(
                problem.Message
                    + (
                        question.Cancellation.IsCancellationRequested
                            ? "; allow more time with '--timeout'"
                            : "; fix the arguments with '--args', or try a smaller '-n'"
                    )
            );
        }
        catch (OutOfMemoryException)
        {
            _remarks.Add("the analysis ran out of memory; allow it more, or try a smaller '-n'");
        }

        return Assemble(_outcome ?? Finished() ?? new Outcome(_size, Verdict.Inconclusive, []));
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
        _general = Generaliser.Run(
            _subject,
            _size,
            question.WantsProofFiles,
            wantsEveryCount: question.Sizes is { To: null }
        );
        _outcome ??= OutcomeAt(_size);

        // A proof settles what a search has left open.
        if (_outcome.Verdict is Verdict.Bounded or Verdict.Inconclusive && Holds(_general.Sizes.Safe, _size))
        {
            _outcome = new Outcome(_size, Verdict.Verified, _outcome.Findings.RemoveAll(finding => !finding.Certain))
            {
                Completes = true,
            };
        }
    }

    private Outcome OutcomeAt(int size) =>
        _subject.Known(size)
        ?? (
            Holds(_general.Sizes.Safe, size) ? new Outcome(size, Verdict.Verified, []) { Completes = true }
            : Holds(_general.Sizes.Rejected, size) && size > Simulator.MostRanks
                ? new Outcome(size, Verdict.Rejected, [])
            : _subject.Check(size)
        );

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
        _outcome = before.Verdict == Verdict.Error ? before : before with { Verdict = Verdict.Inconclusive };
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
            Verdict =
                before.Verdict == Verdict.Error || Array.Exists(here, finding => finding.Certain) ? Verdict.Error
                : here.Length > 0 ? Verdict.Inconclusive
                : !decided && before.Verdict == Verdict.Verified ? Verdict.Bounded
                : before.Verdict,
        };
    }

    private Report Assemble(Outcome outcome)
    {
        CommTree? tree = _subject.KnownTree(_size);
        SizeSets sizes = _general.Sizes.With(
            _size,
            question.Sizes is { } range && range.To != range.From ? Verdict.Inconclusive : outcome.Verdict
        );

        return new Report(
            _size,
            outcome.Verdict,
            Repeats.Merge(outcome.Findings.Concat(_general.Findings), _size),
            sizes
        )
        {
            Assumptions =
            [
                .. question.Assumed.Select(condition => $"{condition} (--assume)"),
                .. program.MissingHeaders.Select(header =>
                    $"the header '{header}' was not found, and declares nothing that affects communication"
                ),
                .. program.HasParallelRegions
                    ? ["communication does not depend on how many OpenMP threads run"]
                    : Array.Empty<string>(),
                .. tree?.Assumptions ?? [],
            ],
            Remarks = [.. outcome.Remarks.Concat(_remarks).Concat(_general.Remarks).Distinct()],
            Protocol = _protocol is null
                ? null
                : ProtocolPrinter.Print(_protocol, _protocol == _general.Protocol ? _general.LeastN : null),
            Coverage = tree is null ? null : new Coverage(tree.Reached.Count, _subject.MpiCalls.Count),
            ProofFiles = _general.ProofFiles,
        };
    }
}
