using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Rules;

/// <summary>
/// Settles each need for agreement. One that rests on a routine's inputs moves to its callers, until it meets a value
/// that agrees, differs or is unknown. What is left at the entry of a library is a requirement on its users.
/// </summary>
internal sealed class AgreementRule(
    ProgramFlow flow,
    CollectiveUses uses,
    CollectiveSequences sequences,
    AnswerSheet sheet
)
{
    public const string TheCommunicator = "the communicator";

    private readonly CollectiveNeeds _needs = new(flow, uses, sequences);
    private readonly Dictionary<Routine, HashSet<(int Cell, Reliance Reliance)>> _required = [];
    private readonly HashSet<(List<CollectiveUse>, SiteQuestion)> _opened = [];
    private readonly HashSet<Routine> _unproved = [];
    private readonly List<AgreementNeed> _faults = [];

    private MemoryMap Memory => flow.Pointers.Memory;

    /// <summary>The inputs of a routine that must agree.</summary>
    public IEnumerable<(MemoryCell Cell, Reliance Reliance)> RequiredBy(Routine routine) =>
        (_required.GetValueOrDefault(routine) ?? [])
            .Order()
            .Select(input => (Memory.Cells[input.Cell], input.Reliance));

    /// <summary>Whether some need below a routine fails, or stays open, whatever its callers do.</summary>
    public bool IsUnproved(Routine routine) => _unproved.Contains(routine);

    public void Check()
    {
        foreach (
            (CallFact call, CallEffect effect) in flow.LibraryCalls.Where(each => each.Effect.Collective is not null)
        )
        {
            sheet.Answer(call, SiteQuestion.Arrival, SiteState.Proved);
            if (effect.Roles.Contains(ArgumentRole.Counts))
            {
                sheet.Answer(
                    call,
                    SiteQuestion.CommonArguments,
                    SiteState.Open,
                    $"the arrays that '{call.Name}' takes are not compared"
                );
            }
            else if (!HasMatchingEnds(call, effect))
            {
                sheet.Answer(
                    call,
                    SiteQuestion.CommonArguments,
                    SiteState.Open,
                    $"'{call.Name}' may not send as much as it receives"
                );
            }
            else
            {
                sheet.Answer(call, SiteQuestion.CommonArguments, SiteState.Proved);
            }
        }

        List<AgreementNeed> needs = [.. flow.Routines.SelectMany(_needs.In)];
        needs.ForEach(Settle);
        foreach (AgreementNeed fault in _faults)
        {
            Open(
                fault,
                $"{fault.Cause.What} at {Line(fault.Cause.Span)} depends on {fault.Value.Variation.Difference!.What}"
            );
            if (!_faults.Exists(other => MakesUpFor(other.Cause, fault.Cause)) && !IsMetByMembers(fault.Cause))
            {
                Report(fault);
            }
        }
    }

    private static string Line(SourceSpan span) => $"{Path.GetFileName(span.File)}:{span.Line}";

    // With two counts, one is what each member sends and the other what is expected of it.
    private static bool HasMatchingEnds(CallFact call, CallEffect effect)
    {
        (int own, int common) = (
            effect.Roles.IndexOf(ArgumentRole.Count),
            effect.Roles.IndexOf(ArgumentRole.CommonCount)
        );
        bool AreEqual(int offset) =>
            call.ArgumentAt(own + offset)?.Formula is { IsExact: true } first
                ? first == call.ArgumentAt(common + offset)?.Formula
                : Math.Max(own, common) + offset < call.Arguments.Length
                    && Operands.AreAlike(
                        call.Call.Arguments[own + offset].Value,
                        call.Call.Arguments[common + offset].Value
                    );
        return own < 0 || common < 0 || (AreEqual(0) && AreEqual(1));
    }

    /// <summary>
    /// As in <c>if (rank == 0) f(); …; if (rank != 0) f();</c>: the same operation, under another test in one function.
    /// </summary>
    private bool MakesUpFor(AgreementCause other, AgreementCause cause)
    {
        Formula? ConditionOf(AgreementCause each) =>
            each.Routine.Body.Blocks.First(block => block.Terminator.Span == each.Span) is var block
                ? flow.FactsOf(each.Routine).Conditions[block.Index]?.Formula
                : null;

        return (other.Kind, cause.Kind) is (NeedKind.Condition, NeedKind.Condition)
            && other.Routine == cause.Routine
            && other.Span != cause.Span
            && other
                .Uses.Select(use => use.Effect.Collective)
                .ToHashSet()
                .Overlaps(cause.Uses.Select(use => use.Effect.Collective))
            && !other.Uses.Intersect(cause.Uses).Any()
            && (other.IfTrue != cause.IfTrue || ConditionOf(other) != ConditionOf(cause));
    }

    /// <summary>Whether the members may make the same call as the outsiders, wherever their own way ends.</summary>
    private bool IsMetByMembers(AgreementCause cause)
    {
        static string Communicator(CallFact call, CallEffect effect) =>
            call.Communicator(effect).Formula?.Original switch
            {
                Formula.Named named => named.Name,
                Formula.OnEntry input => input.Cell.Leaf?.Field?.Name ?? input.Cell.Name,
                var other => $"{(other as Formula.Literal)?.Value}",
            };

        CollectiveUse use = cause.Uses[0];
        CallFact own = use.Path.Last;
        return cause.IsForOutsiders
            && flow.LibraryCalls.Any(other =>
                other.Call.Call.Span != own.Call.Span
                && other.Effect.Collective == use.Effect.Collective
                && Communicator(other.Call, other.Effect) == Communicator(own, use.Effect)
                && sheet.StateOf(other.Call, SiteQuestion.Arrival) != SiteState.Proved
            );
    }

    private void Settle(AgreementNeed first)
    {
        Dictionary<Routine, Dictionary<(RankValue, RankValue, bool), Guard>> seen = [];
        Queue<AgreementNeed> open = new([first]);
        while (open.TryDequeue(out AgreementNeed? need))
        {
            flow.Steps.Take();
            seen.TryAdd(need.Routine, []);
            (RankValue, RankValue, bool) form = (need.Value, need.Communicator, need.CanBeFault);
            Guard? earlier = seen[need.Routine].GetValueOrDefault(form);
            if (need.Guard == Guard.Never || earlier == Guard.Always || earlier == need.Guard)
            {
                continue;
            }

            need = need with { Guard = seen[need.Routine][form] = earlier is null ? need.Guard : Guard.Always };
            if (seen[need.Routine].Count > SummaryLimits.FormsPerRequirement)
            {
                Open(need, $"'{need.Routine}' is called in too many ways");
            }
            else if (!Decide(need))
            {
                flow.CallersOf(need.Routine).ForEach(caller => open.Enqueue(Lifted(need, caller.Call, caller.Callee)));
            }
        }
    }

    private AgreementNeed Lifted(AgreementNeed need, CallFact call, Callee callee)
    {
        CallBinding binding = call.BindingFor(callee);
        RankValue value = need.Value.With(Outstanding(need));
        RankValue communicator = binding.Restate(need.Communicator);
        return need with
        {
            Routine = call.Caller,
            Value = need.Cause.What == TheCommunicator ? communicator : binding.Restate(value).Used(),
            Communicator =
                need.Communicator.Formula is Formula.Named ? communicator with { Formula = null } : communicator,
            Through = new CallPath(call, need.Through),
            Guard = binding.Restate(need.Guard),
        };
    }

    /// <summary>
    /// How the value varies within the communicator: what follows from the communicator itself does not.
    /// </summary>
    private RankVariation Outstanding(AgreementNeed need)
    {
        RankVariation variation = need.Value.Variation;
        if (need.Cause.What == TheCommunicator && variation.IsOfCommunicatorsAlone)
        {
            return RankVariation.None;
        }

        return Outside(variation, need.Communicator.Formula?.Original, need.Routine);
    }

    private RankVariation Outside(RankVariation variation, Formula? communicator, Routine routine) =>
        communicator switch
        {
            Formula.OnEntry input => variation.Without(input.Cell),
            Formula.Made made when flow.MakesAtMostOne(routine, made.Marker) => made.Marker == Memory.Alone
                ? RankVariation.None
                : Outside(variation.Without(made.Marker), made.Parent, routine),
            _ => variation,
        };

    /// <summary>Returns false if the callers must decide.</summary>
    private bool Decide(AgreementNeed need)
    {
        RankVariation variation = Outstanding(need);
        _required.TryAdd(need.Routine, []);
        _required[need.Routine].UnionWith(variation.Inputs.Where(input => input.Reliance != Reliance.Within));
        bool isTop = need.Routine.IsEntry;
        if (variation.Agrees)
        {
            return need.Cause.What != TheCommunicator || !need.Value.Variation.HasInputs || isTop;
        }

        if (variation.Difference is { } source)
        {
            _unproved.Add(need.Routine);
            if (CanBeFault(need) && DiffersWithin(need, source))
            {
                _faults.Add(need);
                return true;
            }

            if (!isTop && CanBeFault(need) && (need.Communicator.Variation.HasInputs || variation.HasInputs))
            {
                return false;
            }
        }
        else if (variation.HasInputs && !isTop)
        {
            return false;
        }

        string? culprit = variation.Difference?.What
            ?? (
                variation.Doubt is { } doubt ? doubt.What + (doubt.Span.Line > 0 ? $" ({Line(doubt.Span)})" : "") : null
            )
            ?? variation
                .Inputs.Where(input => input.Reliance == Reliance.Within)
                .Select(input => Within(Memory.Cells[input.Cell].Object))
                .FirstOrDefault();
        if (culprit is not null)
        {
            Open(need, $"{need.Cause.What} at {Line(need.Cause.Span)} depends on {culprit}");
        }

        return true;
    }

    private static string Within(MemoryObject made) =>
        made.Span.Line > 0 ? $"the communicator that is made at {Line(made.Span)}" : made.Name;

    /// <summary>
    /// An argument may differ where ranks take different arms to the same operation, each with its own view of it.
    /// </summary>
    private bool CanBeFault(AgreementNeed need)
    {
        if (need.Cause.Kind == NeedKind.Condition || !need.CanBeFault)
        {
            // A computed bound on the rank often takes in all ranks.
            return need.CanBeFault
                && need.Value.Formula
                    is not Formula.Applied
                    {
                        Op: BinaryOp.Less or BinaryOp.GreaterOrEqual,
                        Left: Formula.RankIn,
                        Right: not Formula.Literal
                    };
        }

        List<CallFact> calls = [need.Cause.Uses[0].Call];
        for (CallPath? path = need.Through; path is not null; path = path.Inner)
        {
            calls.Add(path.Outer);
        }

        return !calls.Exists(call =>
            _needs.IsAlternative(call) && !(need.Value.Formula is Formula.RankIn && _needs.IsCrowded(call))
        );
    }

    /// <summary>
    /// A value that differs between ranks can still be the same within a smaller communicator, as its colour is.
    /// </summary>
    private bool DiffersWithin(AgreementNeed need, Difference source)
    {
        (Formula? communicator, RankVariation members) = (
            need.Communicator.Formula?.Original,
            need.Communicator.Variation
        );
        if (
            members.Mentions(Memory.Alone)
            || communicator is Formula.Made { Marker.Object.MayHaveOneMember: true } && source.Among != communicator
        )
        {
            return false;
        }

        if (
            members.Agrees
            || (
                communicator is Formula.Named or { IsExact: true } or Formula.Made
                && (source.Among ?? communicator) == communicator
            )
        )
        {
            return true;
        }

        // No two ranks share a rank. That is held against a communicator only where it is in plain view.
        Formula? among =
            need.Cause.Kind == NeedKind.Condition ? CollectiveNeeds.SinglesOut(need.Value.Formula, need.Cause.IfTrue)
            : need.Value.Formula is Formula.RankIn rank ? rank.Communicator
            : null;
        return communicator is not null && among == new Formula.Literal(flow.Table.Constants.Everyone.Value);
    }

    private void Open(AgreementNeed need, string reason)
    {
        _unproved.Add(need.Routine);
        Stack<List<CollectiveUse>> open = new([need.Cause.Uses]);
        while (open.TryPop(out List<CollectiveUse>? bundle))
        {
            foreach (CollectiveUse use in _opened.Add((bundle, need.Cause.Question)) ? bundle : [])
            {
                if (use.Inner is { } inner)
                {
                    open.Push(inner);
                }
                else
                {
                    sheet.Answer(use.Call, need.Cause.Question, SiteState.Open, reason);
                }
            }
        }
    }

    private void Report(AgreementNeed need)
    {
        (AgreementCause cause, Difference source) = (need.Cause, need.Value.Variation.Difference!);
        CallPath path = cause.Uses[0].Path;
        CallSite? callers = need.Through?.Site();
        string name = path.Last.Name;
        var call = new Involved(
            path.Site(callers),
            cause.Kind == NeedKind.Condition ? "only some ranks make this call" : $"{cause.What} differs here"
        );
        Finding finding;
        if (cause.Kind == NeedKind.Condition)
        {
            var test = new Involved(
                new CallSite(cause.Span, cause.Routine.Function.Name, callers),
                $"this condition depends on {source.What}"
            );
            finding = new Finding(
                FindingCode.CollectiveMismatch,
                0,
                $"'{name}' is called under a condition that differs between ranks",
                [call, test]
            )
            {
                Help =
                    "let every rank make the call, or make the ranks agree on the condition first, "
                    + "by a broadcast or a reduction",
            };
        }
        else
        {
            ImmutableArray<Involved> calls = need.Through is { } through
                ?
                [
                    new Involved(new CallPath(through.Outer).Site(), $"what is passed here depends on {source.What}"),
                    call,
                ]
                : [call with { Note = $"{cause.What} depends on {source.What}" }];
            finding = new Finding(
                FindingCode.CollectiveMismatch,
                0,
                $"{cause.What} of '{name}' differs between ranks",
                calls
            );
        }

        SourceSpan blamed = cause.Kind == NeedKind.Condition ? cause.Span : finding.Calls[0].Site.Span;
        ImmutableArray<RunStep> trail =
        [
            new RunStep($"the difference starts here, with {source.What}", source.Span),
            .. source.Trail.Select(step => new RunStep($"'{step.Name}' depends on it", step.Span)),
        ];
        sheet.Suspect(path.Last, cause.Question, blamed, finding with { Run = trail });
    }
}
