using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Proof.Matching;
using SessionExtract.Solver;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Farms;

/// <summary>What the proof of a farm asks, and what it tells of the calls that meet there.</summary>
internal sealed class FarmProof
{
    private readonly Outline _outline;
    private readonly Farm _farm;
    private readonly List<HubWalk> _walks;
    private readonly ProofStep _serving;
    private readonly ProofStep _working;

    /// <exception cref="NoProofException">The workers are no finite automaton.</exception>
    public FarmProof(Outline outline, Farm farm, Reasoner reasoner)
    {
        ProofStep Entry(Role role) =>
            outline.Steps.Find(step => step.Node == role.Meeting)
            ?? throw new NoProofException("no rank gets to the farm");

        (_outline, _farm, _serving, _working) = (outline, farm, Entry(farm.Serving), Entry(farm.Working));
        _walks =
        [
            .. farm.Settings()
                .Where(setting => reasoner.IsPossible(Term.And(setting, _serving.Guard)))
                .Select(setting => new HubWalk(farm, _serving, new Crew(farm, _working, setting), reasoner)),
        ];
    }

    public IEnumerable<Obligation> Claims =>
        [
            Obligation.Gap($"{_serving} has no workers", Term.Equal(Term.Size, 1)),
            .. Isolation(),
            .. _walks.SelectMany(walk => walk.Claims),
        ];

    /// <summary>What passes between the hub and one worker in each stage, for the protocol.</summary>
    public ImmutableArray<Dialogue> Dialogues => [.. Stages.Select(DialogueOf)];

    private int Last => Math.Max(_serving.Place, _working.Place);

    private List<FarmStage> Stages =>
        field ??= [
            .. _walks
                .SelectMany(walk => walk.Stages().Index())
                .GroupBy(each => each.Index, each => each.Item)
                .Select(same => new FarmStage(
                    [.. same.SelectMany(each => each.Moves)],
                    [.. same.SelectMany(each => each.Before)],
                    [.. same.SelectMany(each => each.After)]
                )),
        ];

    /// <summary>The sends and the receives that can meet, at any rank and in any pass.</summary>
    public IEnumerable<Link> Links()
    {
        var twins = new Twins();
        IEnumerable<(Node Send, Node Receive)> pairs = Stages
            .SelectMany(stage => stage.Moves)
            .SelectMany(move =>
                move.From.Sends ? [(move.From.Call!, move.Call)]
                : move.From.Call is Post ? [(move.Call, move.From.Call)]
                : move
                    .From.Next.Select(each => each.State.Call)
                    .OfType<Post>()
                    .Where(each => !each.IsSend)
                    .Select(each => ((Node)move.Call, (Node)each))
            );
        return from pair in pairs.Distinct()
            from send in StepsOf(pair.Send)
            from receive in StepsOf(pair.Receive)
            let partner = receive.Any.Map(twins.Apply)
            select new Link(
                new PairingSide(send, send.Guard, send.Peer),
                new PairingSide(receive, receive.Guard, receive.Peer),
                Algebra.All([send.Guard, partner.Happens, Term.Equal(send.Peer, partner.Rank)]),
                partner
            );
    }

    private Dialogue DialogueOf(FarmStage stage)
    {
        List<WorkerState> states =
        [
            .. stage.Before,
            .. stage.After,
            .. stage.Moves.SelectMany(move => (WorkerState[])[move.From, move.To]),
        ];
        DialogueTurn TurnOf(FarmMove move) =>
            new(
                states.IndexOf(move.From),
                states.IndexOf(move.To),
                SendOf(move),
                DataOf(SendOf(move)),
                IsFromHub: !move.From.Sends
            );

        // A worker that the hub only answers here must speak first, or else is left alone.
        bool IsLeftAlone(WorkerState state) =>
            !state.Sends
            && stage
                .Moves.Where(move => move.From == state)
                .All(move => Farm.PeerOf(move.Call) is { } peer && IsSource(peer));

        return new Dialogue(
            [.. stage.Before.Select(each => IsLeftAlone(each) ? -1 : states.IndexOf(each))],
            [-1, .. stage.After.Select(each => states.IndexOf(each))],
            Array.ConvertAll(stage.Moves, TurnOf),
            stage.Moves.Any(move => Farm.IsWildcard(move.Call))
        );
    }

    private bool IsSource(Term variable) => _outline.Tree.BinderOf(variable)?.Output.Kind == OutputKind.Source;

    private static Post SendOf(FarmMove move) => (Post)(move.From.Sends ? move.From.Call! : move.Call);

    private IEnumerable<ProofStep> StepsOf(Node call) => _outline.Steps.Where(step => step.Node == call);

    private Message DataOf(Post send) =>
        StepsOf(send).FirstOrDefault() is { } step ? send.Message.Map(step.Close) : send.Message;

    // No message crosses the edge of the farm. One that blocks cannot, since all ranks meet there, unless a wildcard
    // takes it early.
    private IEnumerable<Obligation> Isolation()
    {
        Communication[] calls =
        [
            .. _farm
                .Serving.Body.Descendants()
                .Concat(_farm.Working.Body.Descendants())
                .OfType<Communication>()
                .Where(each => each is not Wait),
        ];
        Term[] communicators =
        [
            .. calls.Select(call => (call as Post)?.Communicator ?? ((Probe)call).Communicator).Distinct(),
        ];
        if (
            communicators.Length > 1
            || _outline.Steps.Exists(step => step.Node is Post && _farm.Holds(step.Node) && !step.Team.IsWhole)
        )
        {
            yield return Obligation.Gap($"{_serving} does not use one communicator of all ranks", Term.True);
        }

        foreach (ProofStep step in _outline.Paired.Where(step => step.Node is Post))
        {
            var post = (Post)step.Node;
            Communication[] rivals = Array.FindAll(calls, call =>
                call is Post { IsSend: true } != post.IsSend
                && (post.IsSend ? MayAccept(Farm.TagOf(call), post.Tag) : MayAccept(post.Tag, Farm.TagOf(call)))
            );
            Term crosses =
                rivals.Length == 0 ? Term.False
                : step.Place < Last && (!post.IsBlocking || post.Kind == PostKind.BufferedSend) ? Term.True
                : post.IsSend ? ComesEarly(step, rivals)
                : TakesEarly(step);
            yield return Obligation.Gap(
                $"the message of {step} may be mistaken for one of {_serving}",
                Term.And(step.Guard, crosses)
            );
        }
    }

    private static bool MayAccept(Term wanted, Term tag) =>
        !wanted.IsInt || !tag.IsInt || Pairing.Accepts(wanted, tag) == Term.True;

    private Term RanksPast(ProofStep step) =>
        Term.Or(
            step.Place > _serving.Place ? _farm.Serving.Ranks : Term.False,
            step.Place > _working.Place ? _farm.Working.Ranks : Term.False
        );

    // A rank that has left the farm sends to one that is still in it.
    private Term ComesEarly(ProofStep send, Communication[] receives)
    {
        Term toHub = send.Team.IsWhole ? Term.Equal(send.Peer, _farm.Hub) : Term.True;
        Term Listens(Role role) =>
            Term.Bool(role.Body.Descendants().Any(call => Farm.IsWildcard(call) && receives.Contains(call)));
        return IsBarrierBetween(Last, send.Place)
            ? Term.False
            : Term.And(
                RanksPast(send),
                Term.Or(Term.And(toHub, Listens(_farm.Serving)), Term.And(_farm.Working.Ranks, Listens(_farm.Working)))
            );
    }

    // A rank that has not got to the farm receives from one that is in it.
    private Term TakesEarly(ProofStep receive) =>
        IsBarrierBetween(receive.Place, Math.Min(_serving.Place, _working.Place))
            ? Term.False
            : Algebra.Unless(Term.Equal(receive.Peer, MpiConstants.AnySource), RanksPast(receive));

    private bool IsBarrierBetween(int first, int last) =>
        _outline.Steps.Exists(step =>
            step.Place > first
            && step.Place < last
            && step.Loops.IsEmpty
            && Wildcards.IsBarrier(step)
            && Term.Implies(Term.Or(_serving.Guard, _working.Guard), step.Guard)
        );
}
