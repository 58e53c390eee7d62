using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Synthesis;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Farms;

/// <summary>One of the hub's calls that can meet a worker in one state, and leave it in another.</summary>
internal sealed record FarmMove(Communication Call, WorkerState From, WorkerState To);

/// <summary>
/// A loop or a call of the hub: its moves, and the states that workers may be in before and after it.
/// </summary>
internal sealed record FarmStage(FarmMove[] Moves, WorkerState[] Before, WorkerState[] After);

/// <summary>
/// Follows the hub of a farm, and states that each of its calls finds a worker ready. It keeps count of the workers in
/// each state. What is shown of one arbitrary worker, the witness, holds of any that the hub names.
/// </summary>
internal sealed class HubWalk
{
    private readonly Crew _crew;
    private readonly Farm _farm;
    private readonly Reasoner _reasoner;
    private readonly RoleValues _values;
    private readonly List<(FarmMove Move, Obligation Never)> _moves = [];

    // Before and after each of the hub's loops: what is known there, the counts, and the number of moves so far.
    private readonly List<(ImmutableArray<Term> Known, Term[] Counts, int Moves)> _edges = [];
    private ImmutableArray<Term> _known;
    private Term[] _counts;

    // The witness comes first.
    private List<FarmWorker> _workers;

    // The conditions that the current pass has sent a message, and that it has received one.
    private (Term Sent, Term Received) _traffic = (Term.False, Term.False);

    /// <param name="entry">The step at which the hub begins.</param>
    public HubWalk(Farm farm, ProofStep entry, Crew crew, Reasoner reasoner)
    {
        (_farm, _crew, _reasoner) = (farm, crew, reasoner);
        _values = new RoleValues(entry, farm.Hub, [.. farm.Serving.Body.BoundVariables()], crew.Setting);
        Term witness = RoleValues.Natural("worker", Term.Rank.Max);
        _known = [entry.Guard.Replace(Term.Rank, farm.Hub), crew.Setting, crew.Has(witness), Term.Less(1, Term.Size)];
        _counts = [.. crew.States.All.Select(crew.FirstCount)];
        _workers = [new FarmWorker(witness, crew.FirstState(witness))];
        _edges.Add((_known, _counts, 0));
        foreach (Node item in farm.Serving.Body.Items)
        {
            Walk(item, Term.True);
            if (Farm.Talks(item) && item is not When { Body.Items: [Wait] })
            {
                _edges.Add((_known, _counts, _moves.Count));
            }
        }

        Claim($"no worker is left waiting in {entry}", Term.True, Term.Equal(_counts[0], Term.Size - 1));
    }

    public List<Obligation> Claims { get; } = [];

    /// <summary>The hub's loops and single calls, in their order.</summary>
    public List<FarmStage> Stages()
    {
        List<WorkerState[]> present = _edges.ConvertAll(edge =>
            _crew
                .States.All.Where(state => !_reasoner.Implies(edge.Known, Term.AtMost(edge.Counts[state.Number], 0)))
                .ToArray()
        );
        IEnumerable<FarmMove> Moves(int stage) =>
            _moves[_edges[stage].Moves.._edges[stage + 1].Moves]
                .Where(each => !_reasoner.Implies(each.Never.Given, Term.Not(each.Never.Violation)))
                .Select(each => each.Move)
                .Distinct();

        return
        [
            .. Enumerable
                .Range(0, _edges.Count - 1)
                .Select(stage => new FarmStage([.. Moves(stage)], present[stage], present[stage + 1])),
        ];
    }

    private static string Name(Leaf call) => $"{call.Function} at {ProtocolNames.Source(call.Site)}";

    private void Assume(Term guard, Term fact) => _known = _known.Add(Term.Or(Term.Not(guard), fact));

    private Obligation Never(string claim, Term violation) => new(claim, violation) { Given = _known };

    private void Claim(string claim, Term guard, Term holds) => Claims.Add(Never(claim, Algebra.Unless(guard, holds)));

    private Term NewState() => RoleValues.Natural("state", _counts.Length - 1);

    private void AssumeCounted(FarmWorker worker, Term guard) =>
        Assume(
            guard,
            Algebra.Any(
                _counts.Select((count, state) => Term.And(Term.Equal(worker.State, state), Term.Less(0, count)))
            )
        );

    private void Walk(Node node, Term guard)
    {
        switch (node)
        {
            case When branch when branch.Descendants().Any(each => each is Communication or Exit):
                Walk(branch.Body, Term.And(guard, _values.Apply(branch.Condition)));
                break;
            case Sequence sequence when guard != Term.False:
                foreach (Node item in sequence.Items)
                {
                    Walk(item, guard);
                }

                break;
            case Iteration loop when Farm.Talks(loop):
                Loop(loop, guard);
                break;
            case Post or Probe:
                Exchange((Communication)node, guard);
                break;
            case Exit:
                Assume(guard, Term.False);
                break;
            default:
                break;
        }
    }

    private void Exchange(Communication call, Term guard)
    {
        bool isAny = Farm.IsWildcard(call) && call is not Post { IsSend: true };
        Term rank = isAny
            ? RoleValues.Natural("source", Term.Rank.Max)
            : _values.Apply(Farm.PeerOf(call)!).Given(guard);
        List<Encounter> encounters = _crew.Meet(call, _values, rank);
        Term Fits(Term state) =>
            Algebra.Any(encounters.Select(each => Term.And(Term.Equal(state, each.From.Number), each.Fits)));

        AssumeCounted(_workers[0], Term.True);
        if (isAny)
        {
            ClaimSender(call, encounters, guard);
        }
        else
        {
            Claim(
                $"the partner of {Name(call)} is ready for it",
                guard,
                Term.And(
                    _crew.Has(rank),
                    Term.Or(Term.Not(Term.Equal(_workers[0].Rank, rank)), Fits(_workers[0].State))
                )
            );
        }

        FarmWorker worker = WorkerAt(rank, guard);
        Assume(guard, Term.And(_crew.Has(rank), Fits(worker.State)));
        Term Either(Func<Encounter, Term> value) =>
            encounters.Count == 0
                ? 0
                : Case.Join(
                    encounters.ConvertAll(each => new Case(Term.Equal(worker.State, each.From.Number), value(each))),
                    each => each
                );

        Message? room = (call as Post)?.Message.Map(_values.Apply);
        foreach (
            Output output in _farm.OutputsOf(call).Where(_ => call is not Post { IsSend: true } && encounters.Count > 0)
        )
        {
            _values.Set(output.Variable, Either(each => each.Values.Gives((Post)each.From.Call!, output, room)));
        }

        if (call is Post post)
        {
            _traffic = post.IsSend
                ? (Term.Or(_traffic.Sent, guard), _traffic.Received)
                : (_traffic.Sent, Term.Or(_traffic.Received, guard));
            encounters.ForEach(each =>
                NoteMoves(call, each, Term.And(guard, Term.Equal(worker.State, each.From.Number)))
            );
            Move(rank, Either(each => each.From.Number), Either(each => each.Next), guard);
        }
    }

    // A worker whose sends are buffered runs ahead, and a receive that passes over one of them could take the next.
    private void ClaimSender(Communication call, List<Encounter> encounters, Term guard)
    {
        Term Fits(WorkerState state) => encounters.Find(each => each.From == state)?.Fits ?? Term.False;
        Term IsThere(WorkerState state) => Term.Less(0, _counts[state.Number]);

        Claim(
            $"some worker has a message for {Name(call)}",
            guard,
            Algebra.Any(encounters.Select(each => Term.And(IsThere(each.From), each.Fits)))
        );
        foreach (WorkerState state in _crew.States.All.Where(each => each.Sends))
        {
            Term later = Term.Bool(WorkerStates.SendsBehind(state).Exists(each => Fits(each) != Term.False));
            Claim(
                $"{Name(call)} cannot take a later message of a worker",
                Algebra.All([guard, IsThere(state), later]),
                Fits(state)
            );
        }
    }

    private FarmWorker WorkerAt(Term rank, Term guard)
    {
        FarmWorker worker = _workers.Find(each => each.Rank == rank) ?? new FarmWorker(rank, NewState());
        if (!_workers.Contains(worker))
        {
            _workers.ForEach(other => Assume(Term.Equal(other.Rank, rank), Term.Equal(other.State, worker.State)));
            _workers.Add(worker);
        }

        AssumeCounted(worker, Term.And(guard, _crew.Has(rank)));
        return worker;
    }

    private void NoteMoves(Communication call, Encounter encounter, Term guard) =>
        _moves.AddRange(
            _crew
                .States.All.Select(to =>
                    (
                        new FarmMove(call, encounter.From, to),
                        Never("", Term.And(guard, Term.Equal(encounter.Next, to.Number)))
                    )
                )
                .Where(each => each.Item2.Violation != Term.False)
        );

    private void Move(Term rank, Term from, Term to, Term guard)
    {
        _counts =
        [
            .. _counts.Select(
                (count, state) =>
                    count + Term.And(guard, Term.Equal(to, state)) - Term.And(guard, Term.Equal(from, state))
            ),
        ];
        _workers = _workers.ConvertAll(each =>
            each with
            {
                State = Term.Ite(Term.And(guard, Term.Equal(each.Rank, rank)), to, each.State),
            }
        );
    }

    // The body is followed once, from a head of which nothing is known. The invariants are added to its claims
    // afterwards.
    private void Loop(Iteration loop, Term guard)
    {
        (int claims, int moves) = (Claims.Count, _moves.Count);
        HubLoop head = Enter(loop, guard);
        (ImmutableArray<Term> known, Term[] counts, FarmWorker witness) = (_known, _counts, _workers[0]);
        Term? trips = loop is Foreach counted ? _values.Apply(counted.Trips) : null;
        Term runs = trips is null ? guard : Term.And(guard, Term.Less(head.Counter.Variable, trips));
        Walk(loop.Body, runs);
        Term goesOn = loop is Repeat repeat ? Term.And(guard, _values.Apply(repeat.Again)) : runs;

        // Each value in the next pass gets a variable, which keeps the candidates small.
        Term[] values =
        [
            head.Counter.Variable + 1,
            .. Numbers(loop).Select(each => _values.Apply(each.Next)),
            .. _counts,
            _workers[0].State,
        ];
        Dictionary<Term, Term> next = head.Variables.ToDictionary(
            each => each.Variable,
            each => RoleValues.Like(each.Variable)
        );
        ImmutableArray<Term> step =
        [
            .. _known,
            goesOn,
            .. head.Variables.Zip(values, (each, value) => Term.Equal(next[each.Variable], value)),
        ];
        var primed = new Replacement(next);
        List<Term> invariants = _reasoner.Inductive(step, head.Candidates(witness.Rank, _counts), primed.Apply);
        string name = $"the loop at {ProtocolNames.Source(loop.Site)}";
        Claims.AddRange(
            invariants.Select(each => new Obligation($"{name} keeps its invariant", Term.Not(primed.Apply(each)))
            {
                Given = step,
            })
        );
        if (
            loop is Repeat
            && !head.Tests.Any(test => test.Unknowns().Any(each => each.Mentions(head.Counter.Variable)))
        )
        {
            Claims.Add(
                new Obligation($"{name} ends", Term.Not(Progress(head, [.. step, .. invariants], primed)))
                {
                    Given = step,
                }
            );
        }

        Obligation Strengthened(Obligation each) => each with { Given = [.. each.Given, .. invariants] };
        for (int i = claims; i < Claims.Count; i++)
        {
            Claims[i] = Strengthened(Claims[i]);
        }

        for (int i = moves; i < _moves.Count; i++)
        {
            _moves[i] = (_moves[i].Move, Strengthened(_moves[i].Never));
        }

        if (trips is not null)
        {
            (_known, _counts, _workers) = (known, counts, [witness]);
            _values.Reset(loop.Body);
        }

        _known = _known.AddRange(invariants);
        Assume(guard, trips is null ? Term.Not(goesOn) : Term.Equal(head.Counter.Variable, Term.Greatest(trips, 0)));
    }

    private static IEnumerable<Carried> Numbers(Iteration loop) =>
        loop.Carried.Where(each => !each.Variable.IsReal).Take(ProofLimits.MostInvariantVariables);

    private HubLoop Enter(Iteration loop, Term guard)
    {
        static Carried From(Term variable, Term initial) => new(variable, initial, variable);

        Carried[] numbers = [.. Numbers(loop).Select(each => From(each.Variable, _values.Apply(each.Initial)))];
        AssumeCounted(_workers[0], Term.True);
        _values.Reset(loop);
        var head = new HubLoop(
            From(_values.Apply(loop.Counter), 0),
            Array.ConvertAll(numbers, each => From(_values.Apply(each.Variable), each.Initial)),
            Array.ConvertAll(_counts, count => From(RoleValues.Natural("workers", Term.Rank.Max), count)),
            From(NewState(), _workers[0].State),
            [],
            []
        );
        foreach (Carried each in head.Variables)
        {
            Assume(Term.Not(guard), Term.Equal(each.Variable, each.Initial));
        }

        (_counts, _workers) = (
            Array.ConvertAll(head.Counts, each => each.Variable),
            [_workers[0] with { State = head.Witness.Variable }]
        );
        _traffic = (Term.False, Term.False);
        Assume(Term.True, Term.Equal(_counts.Aggregate((a, b) => a + b), Term.Size - 1));

        Term[] changing =
        [
            .. loop.BoundVariables()
                .Except(Numbers(loop).Select(each => each.Variable))
                .Where(each => each != loop.Counter),
        ];
        IEnumerable<Term> AtHead(IEnumerable<Term> terms) =>
            terms
                .Where(term => !changing.Any(term.Mentions))
                .Select(_values.Apply)
                .Where(term => head.Variables.Any(each => term.Mentions(each.Variable)));

        IEnumerable<Term> conditions = WorkerStates
            .Conditions(loop)
            .Concat(
                loop.Descendants()
                    .OfType<Post>()
                    .SelectMany(post => post.Payload.Values.Append(post.Tag))
                    .Concat(loop.Carried.Select(each => each.Next))
                    .SelectMany(term => term.Subterms(each => each.Has(Traits.Cases)))
            );
        return head with
        {
            Tests =
            [
                .. AtHead(
                        conditions
                            .Select(each => each.Given(_crew.Setting))
                            .SelectMany(Algebra.Decisions)
                            .Select(node => Term.AtMost(node.Args[0], node.Value))
                    )
                    .SelectMany(Algebra.Decisions)
                    .Select(node => Term.AtMost(node.Args[0], node.Value))
                    .Distinct()
                    .Take(ProofLimits.MostHubTests),
            ],
            Peers = [.. AtHead(loop.Descendants().Select(Farm.PeerOf).OfType<Term>()).Distinct()],
        };
    }

    // None of these can go on for ever: a number moves towards a bound and never back, a worker leaves or
    // makes one of its counted passes, or the hub only listens.
    private Term Progress(HubLoop loop, ImmutableArray<Term> step, Replacement primed)
    {
        Term Nears(Term distance) =>
            _reasoner.Implies(step, Term.AtMost(primed.Apply(distance), distance))
                ? Term.And(Term.AtMost(0, distance), Term.Less(primed.Apply(distance), distance))
                : Term.False;

        bool sendsForEver = _crew.States.All.Exists(state =>
            WorkerStates.SendsBehind(state).Contains(state) && state.Sends
        );
        return Algebra.Any([
            .. loop
                .Tests.SelectMany(test => (Term[])[test.Value + 1 - test.Args[0], test.Args[0] - test.Value])
                .Select(Nears),
            Nears(Term.Size - loop.Counts[0].Variable),
            !_farm.Working.Body.Descendants().Any(node => node is Repeat) ? _traffic.Received
            : sendsForEver ? Term.False
            : Algebra.Unless(_traffic.Received, _traffic.Sent),
        ]);
    }
}
