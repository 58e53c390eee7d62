using SessionExtract.Checks;
using SessionExtract.Engine.Running;
using SessionExtract.Engine.Simulation;
using SessionExtract.Engine.States;
using SessionExtract.Evaluation.Models;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Libraries;
using SessionExtract.Proof;
using SessionExtract.Summaries;
using SessionExtract.Terms;

namespace SessionExtract.Pipeline;

/// <summary>Opens the ledger for a program, and enters what the whole-program analysis has found at one N.</summary>
internal sealed class Bookkeeper
{
    private readonly List<CheckDoubt> _conditions = [];

    public Bookkeeper(CProgram program, Question question)
    {
        LibrarySet libraries = KnownLibraries.Models();
        foreach (Function function in program.Functions)
        {
            foreach (Call call in (function.Body?.Blocks ?? []).SelectMany(block => block.Instructions).OfType<Call>())
            {
                ImmutableArray<FindingCode> rules = call.Callee is FunctionAddress { Function: { Body: null } callee }
                    ? (callee.StandIn is null ? libraries.RulesOf(callee.Name) : [FindingCode.CollectiveMismatch])
                    : [];
                foreach (FindingCode code in rules.Except(question.Ignored))
                {
                    Ledger.Expect(code, new CallSite(call.Span, function.Name, null));
                }
            }
        }
    }

    public Ledger Ledger { get; } = new();

    public bool HasCommunication => Ledger.Entries.Any(check => check.Code == FindingCode.BufferingDeadlock);

    /// <summary>What the conditional checks rest on, in words.</summary>
    public IEnumerable<string> Conditions
    {
        get
        {
            static string Place(CheckDoubt doubt) =>
                doubt.Fault.Calls.FirstOrDefault()?.Site.Span is { } span
                    ? $" (needed at {span.File}:{span.Line})"
                    : "";
            Facts bounds = _conditions.Aggregate(Facts.None, (all, doubt) => all.With(doubt.Condition));
            IEnumerable<(string Text, CheckDoubt Need)> texts = bounds
                .All.Select(fact =>
                    (
                        $"{fact.Condition}",
                        _conditions.Find(doubt => doubt.Condition.Unknowns().Intersect(fact.Atoms).Any())!
                    )
                )
                .Concat(_conditions.Where(doubt => doubt.Proviso is not null).Select(doubt => (doubt.Proviso!, doubt)));
            return texts.DistinctBy(each => each.Text).Select(each => each.Text + Place(each.Need));
        }
    }

    /// <summary>The warnings for the checks that an outcome suspects.</summary>
    public static IEnumerable<Finding> Suspicions(Outcome outcome) =>
        outcome
            .Doubts.Where(doubt => doubt.State == CheckState.Suspected && outcome.Runs != Verdict.Error)
            .Select(doubt => new Finding(doubt.Fault.Code, outcome.Size, doubt.Fault.Message, CallsOf(doubt))
            {
                Certain = false,
            });

    public void Enter(IEnumerable<Finding> findings)
    {
        foreach (Finding finding in findings.Where(finding => !finding.Calls.IsEmpty))
        {
            CheckState state =
                finding.Code == FindingCode.Unsupported ? CheckState.Open
                : finding.Certain ? CheckState.Broken
                : CheckState.Suspected;
            Ledger.Record(finding.Code, finding.Calls, state, finding.Message);
        }
    }

    /// <summary>
    /// Lists the conditions that the other safe counts rest on. Of the simulated ones, the first speaks for each call.
    /// </summary>
    public void NoteConditions(Generalisation general)
    {
        _conditions.AddRange(
            general.Sizes.Proved ? general.Doubts.Where(doubt => doubt.State == CheckState.Conditional) : []
        );
        HashSet<SourceSpan> named = [.. _conditions.Select(doubt => doubt.Fault.Calls[0].Site.Span)];
        _conditions.AddRange(
            general
                .OtherConditions.Where(each => named.Add(each.Doubt.Fault.Calls[0].Site.Span))
                .Select(each =>
                    each.Doubt.Proviso is null
                        ? each.Doubt with
                        {
                            Condition = Term.True,
                            Proviso = $"with N = {each.Size}, {each.Doubt.Condition}",
                        }
                        : each.Doubt
                )
        );
    }

    public void Enter(ImmutableArray<CheckDoubt> doubts)
    {
        _conditions.AddRange(doubts.Where(doubt => doubt.State == CheckState.Conditional));
        foreach (CheckDoubt doubt in doubts)
        {
            string reason =
                doubt.State == CheckState.Conditional ? doubt.Proviso ?? $"{doubt.Condition}"
                : doubt.IsGap ? doubt.Fault.Message
                : $"it is not ruled out that {doubt.Fault.Message}";
            Ledger.Record(doubt.Fault.Code, CallsOf(doubt), doubt.State, reason);
        }
    }

    /// <summary>Settles the checks that nothing was said of. They hold if every run was followed to its end.</summary>
    public void Close(Verdict runs, FunctionResults? functions)
    {
        if (runs is not (Verdict.Verified or Verdict.Rejected))
        {
            Enter(functions?.Answers ?? []);
        }

        if (runs == Verdict.Bounded && functions is { ProvesProgress: true })
        {
            foreach (
                CheckEntry check in Ledger.Entries.Where(check =>
                    check.Code is FindingCode.Deadlock or FindingCode.BufferingDeadlock
                    && Ledger.IsUntouched(check.Code, check.Site.Span)
                )
            )
            {
                Ledger.Record(check.Code, [new Involved(check.Site, "")], CheckState.Proved);
            }
        }

        Ledger.Close(
            runs == Verdict.Verified ? CheckState.Proved : CheckState.Open,
            runs switch
            {
                Verdict.Verified => "",
                Verdict.Bounded => "it holds in the runs that were followed, but some were left out",
                Verdict.Error => "the analysis ended at an error",
                Verdict.Rejected => "the program refuses this number of processes",
                _ => "not every run could be followed",
            }
        );
    }

    // The function layer speaks for the checks that the runs have left.
    private void Enter(ImmutableArray<SiteAnswer> answers)
    {
        foreach (
            SiteAnswer answer in answers
                .Where(answer =>
                    answer.Question != SiteQuestion.Tag && Ledger.IsUntouched(answer.Code, answer.Site.Span)
                )
                .ToList()
        )
        {
            Ledger.Record(
                answer.Code,
                [new Involved(answer.Site, "")],
                answer.State == SiteState.Proved ? CheckState.Proved : CheckState.Open,
                answer.Reason
            );
        }
    }

    private static ImmutableArray<Involved> CallsOf(CheckDoubt doubt) =>
        [.. doubt.Fault.Calls, .. Causes.Origin(Causes.First(doubt.Causes), "it depends on")];
}
