using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Limits;
using SessionExtract.Proof.Loops;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>A variable that a message sets, through its data or its status.</summary>
internal sealed record ReceivedValue(Output Output, ProofStep Receive, Term StandIn);

/// <summary>A formula for a received value; without one, only that it is not negative.</summary>
internal sealed record ValueGuess(Term? Formula);

/// <summary>
/// Lets values travel with messages. A proof may take a guess about a received value for granted if it also shows that
/// the partner sends just that: no run can then be the first to receive something else.
/// </summary>
internal sealed class MessageValues(Outline outline, Pairing pairing)
{
    private readonly ILookup<ProofStep, Link> _links = pairing.Messages.ToLookup(link => link.To.Step);

    /// <summary>
    /// The outline's guesses that its pairing bears out, and new ones. Others go to <paramref name="refuted"/>.
    /// </summary>
    public ImmutableDictionary<Term, ValueGuess> Guesses(
        TreeFacts facts,
        HashSet<(Term, ValueGuess)> refuted,
        Reasoner reasoner
    )
    {
        ImmutableDictionary<Term, ValueGuess> guesses = [];
        foreach (ReceivedValue value in outline.Received.Where(each => !each.Output.Variable.IsReal))
        {
            Term variable = value.Output.Variable;
            ValueGuess? known = outline.Guesses.GetValueOrDefault(variable);
            if (known is not null && Confirmations(value, known).Any(each => reasoner.IsPossible(each.Violation)))
            {
                refuted.Add((variable, known));
            }

            ValueGuess? guess =
                known is { Formula: not null } && !refuted.Contains((variable, known)) ? known
                : Formula(value, facts) is { } formula && !refuted.Contains((variable, new ValueGuess(formula)))
                    ? new ValueGuess(formula)
                : value.Output.Kind == OutputKind.Data && !facts.IsOpaque(variable) ? new ValueGuess(null)
                : null;
            if (guess is not null && !refuted.Contains((variable, guess)))
            {
                guesses = guesses.SetItem(variable, guess);
            }
        }

        return guesses;
    }

    /// <summary>Each guess is what the partner sends.</summary>
    public IEnumerable<Obligation> Confirmations() =>
        outline
            .Guesses.OrderBy(each => each.Key.Id)
            .SelectMany(guess =>
                outline.Received.FindAll(each => each.Output.Variable == guess.Key) is [_, ..] values
                    ? values.SelectMany(value => Confirmations(value, guess.Value))
                    : [Obligation.Gap($"the received value '{guess.Key}' has no formula", Term.True)]
            );

    /// <summary>What each stand-in is equal to, wherever the pairing is the true one.</summary>
    public Func<Term, IEnumerable<Term>> Facts()
    {
        IEnumerable<Term> Of(ReceivedValue value) =>
            from link in _links[value.Receive]
            where IsFixed(link) && !value.StandIn.IsReal
            let sent = Sent(value, link.Back!.Partner, link.Back.Own)
            where sent is not null
            select Term.Or(Term.Not(Term.And(link.Back!.Guard, sent.Guard)), Term.Equal(value.StandIn, sent.Value));

        ILookup<Symbol, FactTemplate> templates = outline.Received.ToLookup(
            each => each.StandIn.Symbol,
            each => new FactTemplate(each.StandIn.Args, () => Of(each))
        );

        // A chain of messages has no end, so it is followed for a few steps only.
        return term =>
            term.Op == Op.Apply
            && term.Args.Sum(each => each.Weight) <= ProofLimits.HeaviestFollowedVisit
            && term.Args is [var rank, ..]
            && Math.Abs(rank.Constant) <= 2
                ? templates[term.Symbol].SelectMany(each => each.At(term.Args))
                : [];
    }

    // What the sender gives the variable, and on which condition.
    private static Case? Sent(ReceivedValue value, Visit sender, Visit receiver)
    {
        var send = (Post)sender.Step.Node;
        Message sent = send.Message.Map(sender.Value);
        return value.Output switch
        {
            { Kind: OutputKind.Source } => new Case(
                Term.True,
                receiver.Step.Rotation?.RankAt(sender.Rank)
                    ?? Groups.Position(receiver.At(receiver.Step.Team.Group), sender.Rank)
            ),
            { Kind: OutputKind.Tag } => new Case(Term.True, sender.At(sender.Step.Tag)),
            { Kind: OutputKind.Bytes } => new Case(Term.True, sent.Count * Layouts.Size(sent.Datatype)),
            { Kind: OutputKind.Data, Cell: { } cell }
                when send.Payload.GetValueOrDefault(cell) is { } payload
                    && MpiDatatypes.Instance.KeepsOffsets(sent, ((Post)receiver.Step.Node).Message.Map(receiver.Value))
                    && MpiDatatypes.Instance.Covers(sent, cell) is { } covers => new Case(
                covers,
                sender.Value(payload)
            ),
            _ => null,
        };
    }

    // In a gather the pairing holds only up to the order of the passes, so that order must not show.
    private bool IsFixed(Link link) => pairing.Wildcards.GatherOf(link.To.Step) is not { IsSymmetric: false };

    private IEnumerable<Obligation> Confirmations(ReceivedValue value, ValueGuess guess) =>
        _links[value.Receive]
            .Select(link =>
            {
                Term holds =
                    Sent(value, link.Own, link.Partner) is not { } sent ? Term.False
                    : guess.Formula is null ? Term.And(sent.Guard, Term.AtMost(0, sent.Value))
                    : IsFixed(link) ? Term.And(sent.Guard, Term.Equal(sent.Value, link.Partner.At(guess.Formula)))
                    : Term.False;
                return new Obligation(
                    $"{link.From.Step} gives '{value.Output.Variable}' the value that was guessed for it",
                    Algebra.Unless(link.Guard, holds)
                );
            });

    // Where only some partners send something known, the others are taken to pass that on.
    private Term? Formula(ReceivedValue value, TreeFacts facts)
    {
        List<Case> known = [];
        foreach (Link link in _links[value.Receive].Where(IsFixed))
        {
            if (
                Sent(value, link.Back!.Partner, link.Back.Own) is { } sent
                && sent.Value.Given(link.Back.Guard) is var given
                && !facts.MayDependOnMessages(given)
            )
            {
                known.Add(new Case(link.Back.Guard, given));
            }
        }

        bool isPassedOn = known.Count < _links[value.Receive].Count();
        Term Telling(Term guard) =>
            Algebra.Possibly(Term.Restrict(guard, value.Receive.Guard), form =>
                facts.MayDependOnMessages(form) || (isPassedOn && form.Mentions(Term.Rank))
            );

        return known.Count == 0
            ? null
            : Case.Join(known.ConvertAll(each => each with { Guard = Telling(each.Guard) }), each => each);
    }
}
