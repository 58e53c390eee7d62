using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Findings;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Matching;

/// <summary>
/// What partners must agree on. The conditions are those of the rules, over every rank and pass.
/// </summary>
internal sealed class Agreement(TreeFacts facts, ImmutableHashSet<FindingCode> ignored)
{
    public IEnumerable<Obligation> OfMessages(Link link, bool isExact)
    {
        Message sent = ((Post)link.From.Step.Node).Message.Map(link.Own.Value);
        Message received = ((Post)link.To.Step.Node).Message.Map(link.Partner.Value);
        string ends = $"{link.From.Step} and {link.To.Step}";
        bool isPlain = sent.Datatype.IsInt && received.Datatype.IsInt;
        yield return new Obligation(
            $"{ends} agree on the type",
            Term.And(link.Guard, TypesDiffer(sent, received)),
            isExact
                && isPlain
                && TypeMismatchRule.Between(sent, received, 0, 0, MpiDatatypes.Instance, Breach.IsCertain) is not null
        );
        if (!ignored.Contains(FindingCode.Truncation))
        {
            Term tooLong = facts.WhereKnown(
                TruncationRule.Condition(sent, received, MpiDatatypes.Instance),
                FindingCode.Truncation,
                link.To.Step
            );
            yield return new Obligation(
                $"the message between {ends} fits",
                Term.And(link.Guard, tooLong),
                isExact && isPlain && !Credit.Granted(tooLong).Has(Traits.Unknown)
            );
        }
    }

    /// <summary>Each member agrees with rank 0, and so all agree.</summary>
    public IEnumerable<Obligation> OfCollectives(Link link, bool isExact)
    {
        (var own, var lead) = ((Collective)link.From.Step.Node, (Collective)link.To.Step.Node);
        string calls = own == lead ? $"all ranks at {link.From.Step}" : $"{link.From.Step} and {link.To.Step}";
        Term Differ(Term? mine, Term? theirs) =>
            mine is null || theirs is null
                ? Term.False
                : Term.Not(Term.Equal(link.Own.Value(mine), link.Partner.Value(theirs)));
        if (!link.From.Step.Team.IsWhole)
        {
            link = link with
            {
                Guard = Algebra.All([
                    link.Guard,
                    Term.Less(link.Partner.Rank, Term.Size),
                    link.From.Step.Team.Has(link.Partner.Rank),
                ]),
            };
            yield return new Obligation(
                $"all members of the communicator get to {link.From.Step}",
                Algebra.Unless(link.Guard, link.Partner.Happens)
            );
        }

        if (!CollectiveMismatchRule.AreSameCall(own, lead))
        {
            yield return new Obligation($"{calls} never meet", link.Guard, isExact);
            yield break;
        }

        if (
            own.AssumesSameSite
            || lead.AssumesSameSite
            || facts.Shared.Contains(link.From.Step)
            || facts.Shared.Contains(link.To.Step)
        )
        {
            Term same = own == lead ? Algebra.All(link.Own.Passes.Zip(link.Partner.Passes, Term.Equal)) : Term.False;
            yield return new Obligation($"{link.From.Step} meets only itself", Algebra.Unless(link.Guard, same));
        }

        yield return new Obligation(
            $"{calls} agree on the root",
            Term.And(link.Guard, Differ(own.Root, lead.Root)),
            isExact
        );
        Term others =
            own.Kind == MpiCollective.CommCreate ? Differ(own.Arguments[1], lead.Arguments[1])
            : own.Kind.AgreedArgument is null ? Term.False
            : Differ(own.Arguments.LastOrDefault(Term.Zero), lead.Arguments.LastOrDefault(Term.Zero));
        yield return new Obligation(
            $"{calls} agree on their other arguments",
            Term.And(link.Guard, Term.Or(others, OperatorsDiffer(link, own, lead)))
        );
    }

    /// <summary>Whether every rank sends and receives blocks of one size and type, so that any two agree.</summary>
    public static bool IsUniform(ProofStep step) =>
        step.Node is Posting { Sent: { } sent, Received: { } received }
        && (sent.Count, sent.Datatype) == (received.Count, received.Datatype)
        && ((Term[])[sent.Count, sent.Datatype]).All(term =>
            step.Close(term) is { IsRanked: false } closed && !closed.Mentions(Term.Peer)
        );

    /// <summary>
    /// Both ends name each edge of a distributed graph equally often; null unless the step lists such edges.
    /// </summary>
    public static Obligation? LopsidedEdge(ProofStep step)
    {
        if (
            step.Node is not Collective node
            || node.Kind != MpiCollective.DistGraphCreateAdjacent
            || step.Guard.IsRanked
            || !step.Team.IsWhole
            || step.Close(node.Arguments[1]).Cases() is not { } graphs
            || !graphs.All(each => Topologies.ListedEnds(each.Value, receives: true) is not null)
        )
        {
            return null;
        }

        var twins = new Twins();
        Term Names(Term rank, Term other, bool receives) =>
            Case.Join(
                [
                    .. graphs.Select(graph => new Case(
                        graph.Guard.Replace(Term.Rank, rank),
                        Topologies
                            .ListedEnds(graph.Value, receives)!
                            .Aggregate(Term.Zero, (count, end) =>
                                count + Term.Equal(end.Replace(Term.Rank, rank), other)
                            )
                    )),
                ],
                count => count
            );

        Term to = twins.Apply(Term.Rank);
        return new Obligation(
            $"both ends name each edge of the graph of {step}",
            Algebra.Unless(
                Term.And(step.Guard, twins.InRange),
                Term.Equal(Names(Term.Rank, to, receives: false), Names(to, Term.Rank, receives: true))
            )
        );
    }

    /// <summary>What one member sends to another is what that one expects.</summary>
    public Obligation OfData(Link sender, Link receiver)
    {
        var twins = new Twins();
        (var from, var to) = ((Collective)sender.From.Step.Node, (Collective)receiver.From.Step.Node);
        Visit other = receiver.Own.Map(twins.Apply);
        other = sender.From == sender.To ? sender.Own with { Rank = other.Rank } : other;
        string claim = $"what {sender.From.Step} sends is what {receiver.From.Step} expects";
        if (
            from.Sent is null
            || to.Received is null
            || from.Kind != to.Kind
            || MpiCollective.Of(from).Family is CollectiveFamily.File or CollectiveFamily.Neighbourhood
        )
        {
            return new Obligation(claim, Term.False);
        }

        StepTeam team = sender.From.Step.Team;
        (Term here, Term there) = (team.FromWorld(Term.Rank), team.FromWorld(other.Rank));
        Message sent = from.Sent.Map(term => sender.Own.Value(term).Replace(Term.Peer, there));
        Message received = to.Received.Map(term => other.Value(term).Replace(Term.Peer, here));
        Term differ = Term.Or(
            TypesDiffer(sent, received),
            facts.WhereKnown(
                CollectiveMismatchRule.AmountsDiffer(sent, received, MpiDatatypes.Instance),
                FindingCode.CollectiveMismatch,
                sender.From.Step
            )
        );
        Term talk = from.Root is null
            ? Term.True
            : Term.Equal(sender.Own.Value(from.Root), from.Flow == Flow.FromRoot ? here : there);
        return new Obligation(
            claim,
            differ == Term.False
                ? differ
                : Algebra.All([
                    differ,
                    talk,
                    team.Has(other.Rank),
                    twins.InRange,
                    sender.Guard,
                    other.At(receiver.Guard),
                    .. sender.Partner.Passes.Zip(receiver.Partner.Passes, (a, b) => Term.Equal(a, other.At(b))),
                ])
        );
    }

    private static Term OperatorsDiffer(Link link, Collective own, Collective lead)
    {
        static Term What(Term handle) => Origin.Of(handle) is null ? handle : handle.Args[1];
        return own.Operator is null
            ? Term.False
            : Term.Not(Term.Equal(What(link.Own.Value(own.Operator)), What(link.Partner.Value(lead.Operator!))));
    }

    private Term TypesDiffer(Message sent, Message received) =>
        ignored.Contains(FindingCode.TypeMismatch)
            ? Term.False
            : TypeMismatchRule.MayDiffer(sent, received, MpiDatatypes.Instance);
}
