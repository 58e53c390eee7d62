using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Checks;

/// <summary>
/// The state of every check: one rule at one call site. A check exists as soon as its site is linked in, and is open
/// until a stage says otherwise. So no stage can close one by leaving it out.
/// </summary>
internal sealed class Ledger
{
    private readonly Dictionary<(FindingCode, SourceSpan), CheckEntry> _checks = [];
    private readonly HashSet<(FindingCode, SourceSpan)> _untouched = [];

    public ImmutableArray<CheckEntry> Entries =>
        [
            .. _checks
                .Values.OrderBy(check => check.Site.Span.File, StringComparer.Ordinal)
                .ThenBy(check => (check.Site.Span.Line, check.Site.Span.Column, check.Code)),
        ];

    /// <summary>The verdict. Every stage and every report takes it from here.</summary>
    /// <param name="runs">
    /// How far the runs were followed, with no regard to the checks that they left undecided.
    /// </param>
    /// <param name="states">The states of the checks.</param>
    public static Verdict Fold(Verdict runs, IEnumerable<CheckState> states) =>
        (runs, states.DefaultIfEmpty().Max()) switch
        {
            (Verdict.Error, _) or (_, CheckState.Broken) => Verdict.Error,
            (Verdict.Rejected, _) => Verdict.Rejected,
            (Verdict.Inconclusive, _) or (_, CheckState.Suspected) => Verdict.Inconclusive,
            (Verdict.Bounded, _) or (_, CheckState.Open) => Verdict.Bounded,
            _ => Verdict.Verified,
        };

    /// <summary>With no check at all, there is nothing that could have been verified.</summary>
    public Verdict Fold(Verdict runs) =>
        _checks.Count == 0 && runs is Verdict.Verified or Verdict.Bounded
            ? Verdict.Inconclusive
            : Fold(
                runs,
                _checks
                    .Values.Where(check => check.State != CheckState.Broken || Rule.Of(check.Code).IsError)
                    .Select(check => check.State)
            );

    /// <summary>Opens a check.</summary>
    public void Expect(FindingCode code, CallSite site)
    {
        if (_checks.TryAdd((code, site.Span), new CheckEntry(code, site, CheckState.Open, "")))
        {
            _untouched.Add((code, site.Span));
        }
    }

    /// <summary>Whether no stage has said anything of a check yet.</summary>
    public bool IsUntouched(FindingCode code, SourceSpan span) => _untouched.Contains((code, span));

    /// <summary>Records what a stage has found in one context. Over several, the worst state stands.</summary>
    /// <param name="calls">The places involved. The check is that of the first one which has this rule.</param>
    public void Record(FindingCode code, ImmutableArray<Involved> calls, CheckState state, string reason = "")
    {
        CallSite site = (calls.FirstOrDefault(call => _checks.ContainsKey((code, call.Site.Span))) ?? calls[0]).Site;
        if (
            _untouched.Remove((code, site.Span))
            || !_checks.TryGetValue((code, site.Span), out CheckEntry? known)
            || state > known.State
        )
        {
            _checks[(code, site.Span)] = new CheckEntry(code, site, state, reason) { Calls = calls, WasTried = true };
        }
    }

    /// <summary>
    /// Gives a state to every check that no stage has spoken of: proved, if all runs were followed to their end.
    /// </summary>
    public void Close(CheckState state, string reason = "")
    {
        foreach ((FindingCode, SourceSpan) key in _untouched)
        {
            _checks[key] = _checks[key] with { State = state, Reason = reason };
        }

        _untouched.Clear();
    }
}
