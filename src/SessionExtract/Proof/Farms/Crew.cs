using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Proof.Matching;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Farms;

/// <summary>One worker that the hub deals with, and the number of its state.</summary>
internal sealed record FarmWorker(Term Rank, Term State);

/// <summary>What one of the hub's calls does to a worker that is in a given state.</summary>
/// <param name="From">That state.</param>
/// <param name="Fits">The condition that the worker's call matches the hub's.</param>
/// <param name="Next">The number of its next state.</param>
/// <param name="Values">The worker's terms.</param>
internal sealed record Encounter(WorkerState From, Term Fits, Term Next, RoleValues Values);

/// <summary>The workers of a farm, as its hub meets them.</summary>
/// <param name="entry">The step at which they begin.</param>
internal sealed class Crew(Farm farm, ProofStep entry, Term setting)
{
    private readonly HashSet<Term> _own = [.. farm.Working.Body.BoundVariables()];

    public WorkerStates States { get; } = new(farm, setting);

    /// <summary>What is taken for granted of the inputs.</summary>
    public Term Setting => setting;

    public Term Has(Term rank) => Algebra.Unless(Term.Within(rank, 0, Term.Size), Term.Equal(rank, farm.Hub));

    /// <summary>The number of the state in which a worker begins.</summary>
    public Term FirstState(Term rank) => Choose(States.Starts, ValuesOf(rank));

    /// <summary>How many workers begin in a state.</summary>
    public Term FirstCount(WorkerState state)
    {
        Term rank = RoleValues.Natural("worker", Term.Rank.Max);
        Term begins = Term.Equal(FirstState(rank), state.Number);
        return !begins.Mentions(rank) ? Term.Ite(begins, Term.Size - 1, 0)
            : Summation.Of(begins, rank, Term.Size) is { } count ? count - begins.Replace(rank, farm.Hub)
            : throw new NoProofException("there is no formula for how many workers take part in the farm");
    }

    /// <summary>The hub's send, receive or probe, against a worker in each state that may match it.</summary>
    public List<Encounter> Meet(Communication call, RoleValues hub, Term rank) =>
        [
            .. States
                .All.Where(state => state.Call is not null && state.Sends != (call is Post { IsSend: true }))
                .Select(state =>
                    state.Sends ? Offer(state, call, hub, ValuesOf(rank)) : Take(state, (Post)call, hub, ValuesOf(rank))
                )
                .Where(each => each.Fits != Term.False),
        ];

    private static Term Choose(List<Successor> states, RoleValues values) =>
        Case.Join(states.ConvertAll(each => new Case(values.Apply(each.Guard), each.State.Number)), each => each);

    // A worker hears from nobody but the hub.
    private RoleValues ValuesOf(Term rank)
    {
        var values = new RoleValues(entry, rank, _own, setting);
        foreach (
            Output output in farm
                .Working.Body.Descendants()
                .OfType<Communication>()
                .SelectMany(call => call.Outputs)
                .Where(each => each.Kind == OutputKind.Source)
        )
        {
            values.Set(output.Variable, farm.Hub);
        }

        return values;
    }

    private Encounter Offer(WorkerState state, Communication call, RoleValues hub, RoleValues values)
    {
        var send = (Post)state.Call!;
        Term fits = Term.And(
            Term.Equal(values.Apply(send.Peer), farm.Hub),
            Pairing.Accepts(hub.Apply(Farm.TagOf(call)), values.Apply(send.Tag.Given(state.Known)))
        );
        return new Encounter(state, fits, call is Probe ? state.Number : Choose(state.Next, values), values);
    }

    // A worker's probe leaves the message to the receive that must come next.
    private Encounter Take(WorkerState state, Post send, RoleValues hub, RoleValues values)
    {
        Communication call = state.Call!;
        Term peer = values.Apply(Farm.PeerOf(call)!);
        Term fits = Term.And(
            Term.Or(Term.Equal(peer, farm.Hub), Term.Equal(peer, MpiConstants.AnySource)),
            Pairing.Accepts(values.Apply(Farm.TagOf(call).Given(state.Known)), hub.Apply(send.Tag))
        );
        Message? room = (call as Post)?.Message.Map(values.Apply);
        foreach (Output output in farm.OutputsOf(call))
        {
            values.Set(output.Variable, hub.Gives(send, output, room));
        }

        Term next = Choose(state.Next, values);
        if (call is Post)
        {
            return new Encounter(state, fits, next, values);
        }

        (Term taken, Term then) = (Term.False, Term.Zero);
        foreach (
            WorkerState receiving in state
                .Next.Select(each => each.State)
                .Where(each => each.Call is Post { IsSend: false })
                .Distinct()
        )
        {
            (Term isThere, Encounter second) = (Term.Equal(next, receiving.Number), Take(receiving, send, hub, values));
            (taken, then) = (Term.Or(taken, Term.And(isThere, second.Fits)), Term.Ite(isThere, second.Next, then));
        }

        return new Encounter(state, Term.And(fits, taken), then, values);
    }
}
