using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Rules;

/// <summary>A collective with what must agree about it. A formula is null where it is not known.</summary>
/// <param name="Effect">The operation.</param>
/// <param name="Communicator">Its communicator.</param>
/// <param name="Common">Its other arguments that must agree, by position; the rest are null.</param>
internal sealed record CollectiveStep(CallEffect Effect, Formula? Communicator, ImmutableArray<Formula?> Common)
{
    public CollectiveStep Mapped(Func<Formula?, Formula?> map) =>
        new(Effect, map(Communicator), [.. Common.Select(map)]);

    /// <summary>What is the same about two steps of one operation.</summary>
    public CollectiveStep SharedWith(CollectiveStep other) =>
        new(Effect, Same(Communicator, other.Communicator), [.. Common.Zip(other.Common, Same)]);

    private static Formula? Same(Formula? a, Formula? b) => a == b && a is { IsExact: true } ? a : null;
}

/// <summary>
/// The collectives that a stretch of code performs, where these are the same on all its paths. Otherwise null.
/// </summary>
internal sealed class CollectiveSequences(ProgramFlow flow, CollectiveUses uses)
{
    private readonly Dictionary<(Routine, int Branch), List<CollectiveStep>?> _known = [];
    private readonly Dictionary<Routine, HashSet<int>> _deciders = [];

    /// <summary>The branches of a routine that decide whether some collective is called.</summary>
    public HashSet<int> Deciders(Routine routine)
    {
        FlowFacts facts = flow.FactsOf(routine);
        return _deciders.GetValueOrDefault(routine)
            ?? (
                _deciders[routine] = facts.Shape.DecidersOf(
                    facts.Shape.Order.Where(block => uses.In(facts, [block]).Any())
                )
            );
    }

    public List<CollectiveStep>? Of(Routine routine) =>
        Remembered(routine, -1, () => Along(routine, flow.FactsOf(routine).Shape.Spine));

    public List<CollectiveStep>? OfArm(Routine routine, int branch, int arm) =>
        Along(routine, flow.FactsOf(routine).Shape.SpineOf(branch, arm));

    /// <summary>What two sequences have in common, if they are of the same operations.</summary>
    public static List<CollectiveStep>? Shared(List<CollectiveStep>? a, List<CollectiveStep>? b) =>
        a is not null
        && b is not null
        && a.Select(step => step.Effect.Collective).SequenceEqual(b.Select(step => step.Effect.Collective))
            ? [.. a.Zip(b, (first, second) => first.SharedWith(second))]
            : null;

    /// <summary>Whether an argument is one that all members must pass alike.</summary>
    public static bool MustAgree(CallEffect effect, int argument) =>
        effect.RoleOf(argument)
            is ArgumentRole.Root
                or ArgumentRole.Operator
                or ArgumentRole.Common
                or ArgumentRole.CommonCount
        || (
            effect.RoleOf(argument) == ArgumentRole.Datatype
            && argument > 0
            && effect.RoleOf(argument - 1) == ArgumentRole.CommonCount
        );

    private List<CollectiveStep>? Along(Routine routine, IEnumerable<int> blocks)
    {
        List<CollectiveStep> steps = [];
        foreach (int block in blocks)
        {
            flow.Steps.Take();
            IEnumerable<List<CollectiveStep>?> parts = (flow.FactsOf(routine).Calls[block] ?? []).Select(Of);
            if (Deciders(routine).Contains(block))
            {
                parts = parts.Append(
                    Remembered(routine, block, () => Shared(OfArm(routine, block, 0), OfArm(routine, block, 1)))
                );
            }

            foreach (List<CollectiveStep>? part in parts)
            {
                if (part is null || steps.Count + part.Count > SummaryLimits.SequenceLength)
                {
                    return null;
                }

                steps.AddRange(part);
            }
        }

        return steps;
    }

    private List<CollectiveStep>? Of(CallFact call) =>
        uses.Of(call) is []
            ? []
            : call.Targets switch
            {
                [{ Effect: { } effect }] =>
                [
                    new CollectiveStep(
                        effect,
                        call.Communicator(effect).Formula,
                        [.. call.Arguments.Select((value, i) => MustAgree(effect, i) ? value.Formula : null)]
                    ),
                ],
                [{ Routine: { } routine } callee] => Of(routine)
                    ?.ConvertAll(step => step.Mapped(call.BindingFor(callee).Restate)),
                _ => null,
            };

    // A loop or a recursion meets the null that stands here meanwhile.
    private List<CollectiveStep>? Remembered(Routine routine, int branch, Func<List<CollectiveStep>?> compute) =>
        _known.TryAdd((routine, branch), null) ? _known[(routine, branch)] = compute() : _known[(routine, branch)];
}
