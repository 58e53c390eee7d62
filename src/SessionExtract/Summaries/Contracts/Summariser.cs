using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Rules;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Contracts;

/// <summary>Puts what the rules have learnt of each function into the names of its declaration.</summary>
internal sealed class Summariser(
    ProgramFlow flow,
    CollectiveUses uses,
    CollectiveSequences sequences,
    AgreementRule agreement,
    RequestRule requests
)
{
    private readonly Dictionary<MemoryCell, string> _globals = InputNames.OfGlobals(flow.Pointers.Memory, flow.Steps);
    private readonly HashSet<Routine> _unproved = [];
    private readonly Shifts _shifts = new(flow);

    public ImmutableArray<FunctionSummary> Summarise()
    {
        foreach (
            Routine routine in flow.Routines.Where(routine =>
                agreement.IsUnproved(routine) || routine.Callees.Any(_unproved.Contains)
            )
        )
        {
            _unproved.Add(routine);
        }

        return
        [
            .. flow
                .Routines.Where(routine =>
                    routine.Function is { Span.Line: > 0, Name: not "main" }
                    && (flow.InvolvementOf(routine) & ~Involvement.Opaque) != 0
                )
                .OrderBy(routine => !routine.IsEntry)
                .DistinctBy(routine => routine.Function)
                .OrderBy(routine => routine.Function.Span.File, StringComparer.Ordinal)
                .ThenBy(routine => routine.Function.Span.Line)
                .Select(Summarise),
        ];
    }

    private FunctionSummary Summarise(Routine routine)
    {
        var names = new InputNames(routine, _globals, flow.Steps);
        ImmutableArray<string> Named(IEnumerable<MemoryCell> cells) =>
            [.. cells.Select(names.Of).OfType<string>().Distinct()];
        string? Spelled(Formula? formula) =>
            formula?.Original switch
            {
                Formula.OnEntry input => names.Of(input.Cell),
                Formula.Natural natural => Spelled(natural.Value),
                Formula.Literal literal => literal.Value == flow.Table.Constants.Everyone.Value
                    ? flow.Table.Constants.Everyone.Name
                    : $"{literal.Value}",
                _ => null,
            };

        FlowFacts facts = flow.FactsOf(routine);
        RankValue[] communicators =
        [
            .. facts
                .AllCalls.SelectMany(uses.Of)
                .Select(use => use.Communicator)
                .Concat(MessageCommunicators(routine, []))
                .Distinct(),
        ];
        string?[] spelled =
        [
            .. communicators
                .Where(each => each.Formula?.Original is not Formula.Made)
                .Select(each =>
                    Spelled(each.Formula)
                    ?? (
                        each.Variation is { IsSettled: false, Count: 1 }
                            ? names.Of(Cell(each.Variation.Inputs.First().Cell))
                            : null
                    )
                )
                .Distinct(),
        ];
        HashSet<MemoryCell> agreed =
        [
            .. agreement.RequiredBy(routine).Select(input => input.Cell),
            .. communicators.SelectMany(each => each.Variation.Inputs).Select(input => Cell(input.Cell)),
        ];

        // With several communicators, what agrees on one need not on the others.
        bool Agrees(RankValue value) =>
            spelled.Length <= 1
            && !value.Variation.IsSettled
            && value.Variation.Inputs.All(input =>
                input.Reliance != Reliance.Within && agreed.Contains(Cell(input.Cell))
            );

        RoutineEffect effect = flow.EffectOf(routine)!;
        List<CollectiveStep>? steps = sequences.Of(routine);
        CollectiveStep[] waits = spelled is [{ } only]
            ? [.. (steps ?? []).Where(step => Spelled(step.Communicator) == only && IsNotEmpty(step))]
            : [];
        var messages = new MessageClauses(facts);
        ImmutableArray<string> starts = Named(requests.LeftPendingBy(routine));
        var summary = new FunctionSummary(routine.Function, spelled.Contains(null) ? null : [.. spelled!])
        {
            NotCollective = WhyNotCollective(routine, starts),
            Requires =
            [
                .. agreement
                    .RequiredBy(routine)
                    .Select(input => Required(input.Cell, input.Reliance, names))
                    .OfType<string>()
                    .Where(name => spelled is not [var own] || name != own)
                    .Distinct(),
            ],
            Ensures =
            [
                .. effect.Result is { } result && Agrees(result) ? [@"\result"] : Array.Empty<string>(),
                .. Named(
                    effect
                        .Writes.Entries()
                        .Where(write => write.Value.MayBeReplaced && Agrees(write.Value))
                        .Select(write => Cell(write.Key))
                        .Where(cell => cell.IsSingle)
                ),
            ],
            Collectives = steps is null ? null : [.. steps.Select(step => step.Effect.Collective!)],
            WaitsForAll = waits.Any(step => step.Effect.Awaits == Awaited.Everybody),
            WaitsFor = waits
                .Where(step => step.Effect.Awaits == Awaited.Root)
                .Select(step => Spelled(step.Common[step.Effect.Roles.IndexOf(ArgumentRole.Root)]))
                .FirstOrDefault()
                ?? (spelled.Length == 1 ? messages.Source() : null),
            Ranks = messages.ParametersIn(ArgumentRole.Peer),
            Datatypes = messages.ParametersIn(ArgumentRole.Datatype),
            Starts = starts,
            Completes = Named(
                requests
                    .CompletedBy(routine)
                    .Where(cell => cell.Object.Owner is not { } owner || owner.Level > routine.Level || owner.IsEntry)
            ),
        };
        return
            flow.InvolvementOf(routine) == Involvement.Messages
            && _shifts.In(routine) is [_, ..] shifts
            && spelled is [not null]
            ? WithShifts(summary, shifts, Spelled)
            : summary;
    }

    /// <summary>The summary as that of a collective function, if all that its shifts take has a name.</summary>
    private FunctionSummary WithShifts(FunctionSummary summary, List<Shift> shifts, Func<Formula?, string?> spelled)
    {
        Formula?[] common = [.. shifts.SelectMany(shift => new[] { shift.Count, shift.Datatype, shift.Tag })];
        bool IsInput(Formula? formula) => formula is Formula.OnEntry && spelled(formula) is not null;
        return
            common.All(each => spelled(each) is not null)
            && shifts.TrueForAll(shift =>
                IsInput(shift.To) && IsInput(shift.From) && spelled(shift.Communicator) is not null
            )
            ? summary with
            {
                NotCollective = null,
                Requires = [.. common.Where(each => each!.HasInputs).Select(each => spelled(each)!).Distinct()],
                Neighbours = [.. shifts.Select(shift => (spelled(shift.To)!, spelled(shift.From)!)).Distinct()],
                NoNeighbour = flow.Table.Constants.NoPeer.Name,
                Ranks = [],
            }
            : summary;
    }

    // Addresses never agree. What can is whether a pointer is null, and what it points at, which has a cell of its own.
    private static string? Required(MemoryCell cell, Reliance reliance, InputNames names) =>
        names.Of(cell) is not { } name ? null
        : cell.Leaf?.Type is not ScalarType { Scalar: Scalar.Pointer } ? name
        : reliance == Reliance.Firm ? $"!{name}"
        : null;

    private MemoryCell Cell(int id) => flow.Pointers.Memory.Cells[id];

    // A collective without data need not wait.
    private static bool IsNotEmpty(CollectiveStep step) =>
        step.Effect.Roles.IndexOf(ArgumentRole.CommonCount) is var count
        && (count < 0 || step.Common[count] is Formula.Literal { Value: > 0 });

    private IEnumerable<RankValue> MessageCommunicators(Routine routine, Dictionary<Routine, RankValue[]> known)
    {
        if (known.TryAdd(routine, []))
        {
            flow.Steps.Take();
            known[routine] =
            [
                .. flow.FactsOf(routine)
                    .AllCalls.SelectMany(call =>
                        call.Targets.SelectMany(callee =>
                            callee.Effect is { } effect
                                ? (
                                    effect is { Communicates: true, Collective: null }
                                        ? [call.Communicator(effect)]
                                        : []
                                )
                            : flow.InvolvementOf(callee.Routine!).HasFlag(Involvement.Messages)
                                ? MessageCommunicators(callee.Routine!, known).Select(call.BindingFor(callee).Restate)
                            : []
                        )
                    )
                    .Distinct(),
            ];
        }

        return known[routine];
    }

    private string? WhyNotCollective(Routine routine, ImmutableArray<string> starts)
    {
        Involvement involvement = flow.InvolvementOf(routine);
        return !starts.IsEmpty ? $"it leaves '{starts[0]}' pending"
            : involvement.HasFlag(Involvement.Messages)
                ? "its sends and receives are not known to pair up within one call"
            : !involvement.HasFlag(Involvement.Collectives) ? "it only completes requests"
            : involvement.HasFlag(Involvement.Opaque) ? "it calls code that is not followed"
            : _unproved.Contains(routine) ? "its collectives are not known to match"
            : null;
    }
}
