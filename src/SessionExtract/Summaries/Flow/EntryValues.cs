using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Pointers;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Flow;

/// <summary>What all the callers of a routine hand it alike: a constant, the rank, or the number of ranks.</summary>
internal sealed class EntryValues(List<(CallFact Call, Callee Callee)> callers)
{
    private readonly Dictionary<MemoryCell, RankValue> _known = [];

    /// <param name="general">What the cell holds for any caller.</param>
    public RankValue Of(MemoryCell cell, RankValue general)
    {
        if (_known.TryGetValue(cell, out RankValue? known))
        {
            return known;
        }

        Formula? Passed((CallFact Call, Callee Callee) caller)
        {
            caller.Call.Before.Steps.Take();
            return caller.Call.BindingFor(caller.Callee).Restate(general.Formula);
        }

        Formula? first = Passed(callers[0]);
        bool isCommon =
            first
                is Formula.Literal
                    or Formula.AllRanks
                    or Formula.RankIn { Communicator: Formula.Literal, IsGuess: false }
            && callers.Skip(1).All(caller => Passed(caller) == first);
        return _known[cell] = isCommon ? (general with { Formula = first }).Used() : general;
    }
}
