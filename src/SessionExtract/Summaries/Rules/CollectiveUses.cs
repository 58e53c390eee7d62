using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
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

    /// <summary>The way to the first of the operations.</summary>
    public CallPath Path => new(call, inner?[0].Path);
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
                open.Enqueue(new CollectiveUse(call, use.Effect, outer, bundle));
            }
        }
    }

    public List<CollectiveUse> Of(CallFact call) => _byCall.GetValueOrDefault(call) ?? [];

    public IEnumerable<CollectiveUse> In(FlowFacts facts, IEnumerable<int> blocks) =>
        blocks.SelectMany(block => facts.Calls[block] ?? []).SelectMany(Of);
}
