using SessionExtract.Limits;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Contracts;

/// <summary>A call that sends to one rank and receives as much, with the same tag, from another.</summary>
internal sealed record Shift(
    Formula? Communicator,
    Formula? To,
    Formula? From,
    Formula? Count,
    Formula? Datatype,
    Formula? Tag
)
{
    public Shift Mapped(Func<Formula?, Formula?> map) =>
        new(map(Communicator), map(To), map(From), map(Count), map(Datatype), map(Tag));
}

/// <summary>
/// Finds the routines whose only messages are a fixed row of shifts, as in a halo exchange. If each rank is the source
/// of the rank that it sends to, every shift meets itself, for any number of ranks and without buffering.
/// </summary>
internal sealed class Shifts(ProgramFlow flow)
{
    private readonly Dictionary<Routine, List<Shift>?> _known = [];

    /// <summary>Null if the routine has other messages, or does not make these on all its paths.</summary>
    public List<Shift>? In(Routine routine) =>
        _known.TryAdd(routine, null) ? _known[routine] = Find(routine) : _known[routine];

    private static Shift? Of(CallFact call, CallEffect effect)
    {
        (int send, int receive) = (
            effect.Roles.IndexOf(ArgumentRole.SendTag),
            effect.Roles.IndexOf(ArgumentRole.ReceiveTag)
        );
        if (send < 0 || receive < 0 || effect.Roles.Contains(ArgumentRole.Starts))
        {
            return null;
        }

        Formula? At(int argument) => call.ArgumentAt(argument)?.Formula;
        Formula? Same(int one, int other) => At(one) == At(other) ? At(one) : null;
        Formula? Both(ArgumentRole role) => Same(effect.Roles.IndexOf(role), effect.Roles.LastIndexOf(role));
        return new Shift(
            call.Communicator(effect).Formula,
            At(send - 1),
            At(receive - 1),
            Both(ArgumentRole.Count),
            Both(ArgumentRole.Datatype),
            Same(send, receive)
        );
    }

    private List<Shift>? Find(Routine routine)
    {
        FlowFacts facts = flow.FactsOf(routine);
        List<Shift> shifts = [];
        foreach (
            CallFact call in facts.AllCalls.Where(call =>
                flow.InvolvementOf(routine, call.Call).HasFlag(Involvement.Messages)
            )
        )
        {
            List<Shift>? own = call.Targets switch
            {
                [{ Effect: { } effect }] => Of(call, effect) is { } shift ? [shift] : null,
                [{ Routine: { } inner } callee] => In(inner)
                    ?.ConvertAll(shift => shift.Mapped(call.BindingFor(callee).Restate)),
                _ => null,
            };
            if (
                own is null
                || !facts.Shape.IsPassedOnce(call.Block)
                || shifts.Count + own.Count > SummaryLimits.SequenceLength
            )
            {
                return null;
            }

            shifts.AddRange(own);
        }

        return shifts;
    }
}
