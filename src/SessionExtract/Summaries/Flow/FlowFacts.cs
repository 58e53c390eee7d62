using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>What a routine does to values, in terms of its inputs. Its callers need no more of it.</summary>
/// <param name="Result">Null if it returns none.</param>
/// <param name="Writes">By cell, what it holds on return.</param>
internal sealed record RoutineEffect(bool Returns, RankValue? Result, ValueMap Writes);

/// <summary>What the rules need to know of one routine.</summary>
/// <param name="Shape">Its branches, without those that constants decide.</param>
/// <param name="Conditions">By block, the condition that ends it.</param>
/// <param name="Calls">By block, the calls that have to do with communication.</param>
internal sealed record FlowFacts(ControlShape Shape, RankValue?[] Conditions, List<CallFact>?[] Calls)
{
    public IEnumerable<CallFact> AllCalls => Calls.SelectMany(calls => calls ?? []);
}

/// <summary>One call, with the values that hold before it.</summary>
internal sealed class CallFact(RoutineState before, Call call, int block)
{
    private readonly Dictionary<Callee, CallBinding> _bindings = [];

    public Routine Caller => before.Routine;

    public RoutineState Before => before;

    public Call Call => call;

    public int Block => block;

    public ImmutableArray<RankValue> Arguments { get; } =
    [.. call.Arguments.Select(argument => before.Evaluate(argument.Value))];

    public List<Callee> Targets => Caller.TargetsOf(call);

    /// <summary>The name of what is called, as it is written.</summary>
    public string Name =>
        call.Callee is FunctionAddress direct ? direct.Function.Name : Operands.PlaceName(call.Callee);

    public CallBinding BindingFor(Callee callee) =>
        _bindings.GetValueOrDefault(callee) ?? (_bindings[callee] = new CallBinding(this, callee));

    /// <summary>The argument that has a role; null if none has.</summary>
    public RankValue? ArgumentFor(CallEffect effect, ArgumentRole role) => ArgumentAt(effect.Roles.IndexOf(role));

    public RankValue? ArgumentAt(int index) => index >= 0 && index < Arguments.Length ? Arguments[index] : null;

    public List<MemoryCell> Pointees(int argument) => before.Targets(call.Arguments[argument].Value);

    public RankValue Communicator(CallEffect effect)
    {
        int pointer = effect.Roles.IndexOf(ArgumentRole.CommunicatorAt);
        return pointer >= 0 && pointer < Arguments.Length
            ? before.Load(call.Arguments[pointer].Value, Scalar.I32, call.Span)
            : ArgumentFor(effect, ArgumentRole.Communicator) ?? RankValue.Of(before.Table.Constants.Everyone.Value);
    }
}
