using SessionExtract.Checks;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>The checks that the runs of one search have reached and left undecided.</summary>
internal sealed class DoubtLog(CurrentRun run)
{
    private readonly Dictionary<(FindingCode, SourceSpan, Term), CheckDoubt> _doubts = [];
    private readonly Dictionary<(FindingCode, Leaf), int> _timesOpen = [];

    /// <summary>Whether to look at all: not in samples, and not while looking ahead.</summary>
    public bool IsKept => run.Judge is not null && !run.IsLookingAhead;

    /// <summary>Whether a check has been left open, so that this search cannot verify the program.</summary>
    public bool HasOpen => _timesOpen.Count > 0;

    /// <summary>Gives what has been noted, and starts afresh for another search.</summary>
    public ImmutableArray<CheckDoubt> Take()
    {
        ImmutableArray<CheckDoubt> all = [.. _doubts.Values];
        _doubts.Clear();
        _timesOpen.Clear();
        return all;
    }

    /// <summary>Notes what stands in the way of a rule that is not broken for certain.</summary>
    /// <param name="code">The rule, or the chief of those that are asked together.</param>
    /// <param name="call">The call or the access that is being checked.</param>
    /// <param name="rule">Gives the fault for the first of its conditions that a judge takes to hold.</param>
    public void Weigh(FindingCode code, Leaf call, Func<Predicate<Breach>, Fault?> rule)
    {
        if (!IsKept || _timesOpen.GetValueOrDefault((code, call)) >= EngineLimits.LooksAtOpenCall)
        {
            return;
        }

        (CheckState worst, Term? culprit, int open) = (CheckState.Proved, null, 0);
        HashSet<Term> conditions = [];
        bool IsEnough(Breach breach)
        {
            (CheckState state, Term? condition) =
                breach.Condition == Term.False ? default : run.Judge!.Of(breach, run.World.Facts);
            if (state > worst)
            {
                (worst, culprit) = (state, breach.Condition);
            }

            if (condition is not null)
            {
                conditions.Add(condition);
            }

            return state == CheckState.Suspected
                || (state == CheckState.Open && ++open >= EngineLimits.LooksAtOpenCall);
        }

        rule(IsEnough);
        if (culprit is null || rule(breach => breach.Condition == culprit) is not { } fault)
        {
            return;
        }

        if (worst >= CheckState.Open)
        {
            _timesOpen[(code, call)] = _timesOpen.GetValueOrDefault((code, call)) + 1;
            Note(new CheckDoubt(worst, fault) { Causes = [.. run.World.Facts.Settle(culprit).Unknowns()] });
            return;
        }

        foreach (Term condition in conditions)
        {
            Note(new CheckDoubt(worst, fault) { Condition = condition });
        }
    }

    /// <summary>Notes a rule that is not checked at a call, for a reason of its own.</summary>
    public void LeaveOpen(FindingCode code, Leaf call, string reason) =>
        Note(new CheckDoubt(CheckState.Open, new Fault(code, reason, call)) { IsGap = true });

    public void Note(CheckDoubt doubt)
    {
        var key = (doubt.Fault.Code, doubt.Fault.Calls[0].Site.Span, doubt.Condition);
        if (
            IsKept
            && !run.Options.Ignored.Contains(doubt.Fault.Code)
            && !(_doubts.GetValueOrDefault(key)?.State >= doubt.State)
        )
        {
            _doubts[key] = doubt;
        }
    }
}
