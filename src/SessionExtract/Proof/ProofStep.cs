using SessionExtract.Proof.Sizes;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof;

/// <summary>A loop of the tree, in closed form.</summary>
/// <param name="Node">The loop.</param>
/// <param name="Trips">The number of its passes, which may be an unknown.</param>
/// <param name="Again">For a loop that tests at its end, that test.</param>
/// <param name="First">The place of its first step in the program's text.</param>
internal sealed record ProofLoop(Iteration Node, Term Trips, Term? Again, int First)
{
    public Term Counter => Node.Counter;

    /// <summary>The place of its last step.</summary>
    public int Last { get; set; }
}

/// <summary>
/// A leaf of the tree, with the exact condition under which a rank passes it. That condition, and the leaf's terms once
/// <see cref="Close"/> has been applied, mention only the rank, N, the counters of its loops and unknowns.
/// </summary>
internal sealed class ProofStep(
    Leaf node,
    int place,
    Term guard,
    ImmutableArray<ProofLoop> loops,
    Func<Term, Term> close
)
{
    public Leaf Node => node;

    /// <summary>Its number in the order of the text.</summary>
    public int Place => place;

    public Term Guard => guard;

    /// <summary>Outermost first.</summary>
    public ImmutableArray<ProofLoop> Loops => loops;

    /// <summary>The pass with the step's own rank and counters.</summary>
    public Visit Any => new(this, Term.Rank, [.. loops.Select(loop => loop.Counter)]);

    /// <summary>Of a posting, its communicator.</summary>
    public StepTeam Team => field ??= StepTeam.Of(this);

    /// <summary>Of a send or a receive, its peer. A receive that follows a probe has the probe's.</summary>
    public Term Peer
    {
        get => field ??= Close(((Post)node).Peer);
        init;
    }

    /// <summary>Of a send or a receive, its tag, likewise.</summary>
    public Term Tag
    {
        get => field ??= Close(((Post)node).Tag);
        init;
    }

    /// <summary>Of a wait, its requests, each with the condition that this call is the one that completes it.</summary>
    public ImmutableArray<Case> Waited { get; init; } = [];

    /// <summary>How its rank is counted, if not from 0.</summary>
    public Rotation? Rotation { get; init; }

    public Term Close(Term term) => close(term);

    public int SharedLoops(ProofStep other)
    {
        int shared = 0;
        while (shared < Math.Min(loops.Length, other.Loops.Length) && loops[shared].Node == other.Loops[shared].Node)
        {
            shared++;
        }

        return shared;
    }

    /// <summary>The first and the last place of the loop round it at that depth; if there is none, its own.</summary>
    public (int First, int Last) Span(int depth) =>
        depth < loops.Length ? (loops[depth].First, loops[depth].Last) : (place, place);

    public override string ToString() =>
        $"{(node.Function.Length > 0 ? node.Function : "the access")} at {Synthesis.ProtocolNames.Source(node.Site)}";
}

/// <summary>One rank at one step, in one pass of each loop round it. The rank and the passes are formulas.</summary>
internal sealed record Visit(ProofStep Step, Term Rank, ImmutableArray<Term> Passes)
{
    /// <summary>
    /// The condition that it happens. The step's guard takes the ranges of the rank and the counters for granted.
    /// </summary>
    public Term Happens =>
        Term.And(
            Algebra.All(Passes.Select(pass => Term.AtMost(0, pass)).Append(Term.Within(Rank, 0, Term.Size))),
            At(Step.Guard)
        );

    /// <summary>A closed term of the step, as it is in this visit.</summary>
    public Term At(Term closed)
    {
        Dictionary<Term, Term> values = [];
        foreach (
            (Term variable, Term value) in Step
                .Loops.Select(loop => loop.Counter)
                .Zip(Passes)
                .Append((Term.Rank, Rank))
                .Where(each => each.Item1 != each.Item2)
        )
        {
            values[variable] = value;
        }

        return new Replacement(values).Apply(closed);
    }

    /// <summary>One of the leaf's own terms, as it is in this visit.</summary>
    public Term Value(Term term) => At(Step.Close(term));

    public Visit Map(Func<Term, Term> map) => new(Step, map(Rank), [.. Passes.Select(map)]);

    /// <summary>The condition that a rank which makes both visits makes this one first.</summary>
    public Term Precedes(Visit other)
    {
        Term earlier = Term.Bool(Step.Place < other.Step.Place);
        for (int i = Step.SharedLoops(other.Step) - 1; i >= 0; i--)
        {
            earlier = Term.Or(
                Term.Less(Passes[i], other.Passes[i]),
                Term.And(Term.AtMost(Passes[i], other.Passes[i]), earlier)
            );
        }

        return earlier;
    }
}

/// <summary>Renames the rank and the counters, so that one formula can speak of two visits to the same step.</summary>
internal sealed class Twins : Substitution
{
    private readonly Dictionary<Term, Term> _twins = [];

    /// <summary>The condition that the twin of the rank is a rank.</summary>
    public Term InRange => Term.Less(Apply(Term.Rank), Term.Size);

    /// <summary>A term at the other visit, where the same rank makes both.</summary>
    public Term Later(Term term) => Apply(term).Replace(Apply(Term.Rank), Term.Rank);

    protected override Term? Rewrite(Term term)
    {
        if (term.Op is not (Op.Rank or Op.Variable) || _twins.ContainsKey(term))
        {
            return term.Has(Traits.Ranked | Traits.Variable) ? _twins.GetValueOrDefault(term) : term;
        }

        return _twins[term] = Term.Variable(
            new Symbol(SymbolKind.Counter, $"other_{term}") { Min = term.Min, Max = term.Max }
        );
    }
}
