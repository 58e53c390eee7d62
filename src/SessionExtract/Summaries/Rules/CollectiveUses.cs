using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Rules;

/// <summary>One operation on one communicator that a call may perform, in its caller's terms.</summary>
/// <param name="inner">The uses within the callee that it stands for; null if the call is the operation itself.</param>
internal sealed class CollectiveUse(
    CallFact call,
    CallEffect effect,
    RankValue communicator,
    List<CollectiveUse>? inner
)
{
    public CallFact Call => call;

    public CallEffect Effect => effect;

    public RankValue Communicator => communicator;

    public List<CollectiveUse>? Inner => inner;

    public Guard Guard { get; set; } = Guard.Always;

    /// <summary>Whether it is made only on first use, and an earlier call may have been that.</summary>
    public bool MayBeDone { get; set; }

    /// <summary>The way to the first of the operations.</summary>
    public CallPath Path => new(call, (inner?.Find(IsLive) ?? inner?[0])?.Path);

    /// <summary>Null if the call is the operation itself.</summary>
    public CallBinding? Binding { get; init; }

    private bool IsLive(CollectiveUse within) => Binding!.Restate(within.Guard) != Guard.Never;
}

/// <summary>
/// The collectives that each call may perform. Like ones are bundled in each routine, so callers see few.
/// </summary>
internal sealed class CollectiveUses
{
    private static readonly RankValue s_anyCommunicator = new(
        null,
        RankVariation.Unknown(new Doubt("one of a great many communicators", SourceSpan.None))
    );

    private readonly Dictionary<CallFact, List<CollectiveUse>> _byCall = [];
    private readonly Dictionary<Routine, Dictionary<(string, RankValue), List<CollectiveUse>>> _bundles = [];

    public CollectiveUses(ProgramFlow flow)
    {
        Queue<CollectiveUse> open = new(
            flow.LibraryCalls.Where(each => each.Effect.Collective is not null)
                .Select(each => new CollectiveUse(each.Call, each.Effect, each.Call.Communicator(each.Effect), null))
        );
        while (open.TryDequeue(out CollectiveUse? use))
        {
            flow.Steps.Take();
            _byCall.TryAdd(use.Call, []);
            _byCall[use.Call].Add(use);
            _bundles.TryAdd(use.Call.Caller, []);
            Dictionary<(string, RankValue), List<CollectiveUse>> bundles = _bundles[use.Call.Caller];
            RankValue communicator = use.Communicator;
            if (
                !bundles.ContainsKey((use.Effect.Collective!, communicator))
                && bundles.Count >= SummaryLimits.CommunicatorsPerFunction
            )
            {
                communicator = s_anyCommunicator;
            }

            if (bundles.TryGetValue((use.Effect.Collective!, communicator), out List<CollectiveUse>? known))
            {
                known.Add(use);
                continue;
            }

            List<CollectiveUse> bundle = bundles[(use.Effect.Collective!, communicator)] = [use];
            foreach ((CallFact call, Callee callee) in flow.CallersOf(use.Call.Caller))
            {
                // What a callee's own variable held means nothing to its caller.
                RankValue outer = call.BindingFor(callee).Restate(communicator);
                outer = communicator.Formula is Formula.Named ? outer with { Formula = null } : outer;
                open.Enqueue(new CollectiveUse(call, use.Effect, outer, bundle) { Binding = call.BindingFor(callee) });
            }
        }

        foreach (CallFact call in flow.Calls)
        {
            Of(call).ForEach(use => SetGuard(use, flow));
        }

        foreach (List<CollectiveUse> uses in _byCall.Values.Concat(_bundles.Values.SelectMany(each => each.Values)))
        {
            uses.RemoveAll(use => use.Guard == Guard.Never);
        }
    }

    public List<CollectiveUse> Of(CallFact call) => _byCall.GetValueOrDefault(call) ?? [];

    public IEnumerable<CollectiveUse> In(FlowFacts facts, IEnumerable<int> blocks) =>
        blocks.SelectMany(block => facts.Calls[block] ?? []).SelectMany(Of);

    // Callees come first, except within a recursion.
    private static void SetGuard(CollectiveUse use, ProgramFlow flow)
    {
        if (use.Inner is not { } inner)
        {
            use.Guard = use.Call.Before.Guard;
            return;
        }

        Routine routine = inner[0].Call.Caller;
        CallBinding binding = use.Binding!;
        bool IsLatch(Formula.OnEntry input) =>
            input.Cell.Object.Kind == MemoryKind.Static
            && flow.EffectOf(routine)?.Writes[input.Cell.Id] is not null
            && binding.Restate(input) is not (Formula.Literal or Formula.OnEntry);

        flow.Steps.Take(inner.Count);
        use.Guard = routine.IsRecursive
            ? Guard.Always
            : binding.Restate(inner.Aggregate(Guard.Never, (any, each) => any.Or(each.Guard)));
        use.MayBeDone = inner.TrueForAll(each => each.MayBeDone || each.Guard.Inputs.Any(IsLatch));
    }
}
