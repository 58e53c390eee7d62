using SessionExtract.Ir;
using SessionExtract.Summaries.Calls;
using SessionExtract.Summaries.Flow;
using SessionExtract.Summaries.Values;

namespace SessionExtract.Summaries.Rules;

/// <summary>Lists what must agree between ranks for the collectives below a routine to match.</summary>
internal sealed class CollectiveNeeds(ProgramFlow flow, CollectiveUses uses, CollectiveSequences sequences)
{
    /// <summary>
    /// The calls that stand in for another call of the same operation, in the other arm of a branch, with its
    /// condition.
    /// </summary>
    private readonly Dictionary<CallFact, Formula?> _alternatives = [];

    /// <summary>Those of them that all ranks but one make.</summary>
    private readonly HashSet<CallFact> _crowded = [];

    public bool IsAlternative(CallFact call) => _alternatives.ContainsKey(call);

    public bool IsCrowded(CallFact call) => _crowded.Contains(call);

    public List<AgreementNeed> In(Routine routine)
    {
        FlowFacts facts = flow.FactsOf(routine);
        return
        [
            .. sequences.Deciders(routine).Order().SelectMany(branch => OfBranch(routine, facts, branch)),
            .. facts.AllCalls.SelectMany(OfCall),
        ];
    }

    /// <summary>
    /// The communicator in which a condition holds, or fails, on exactly one rank; null if it is not of that kind.
    /// </summary>
    public static Formula? SinglesOut(Formula? condition, bool holds) =>
        condition switch
        {
            Formula.RankIn rank when !holds => rank.Communicator,
            Formula.Applied
            {
                Op: BinaryOp.Equal or BinaryOp.NotEqual,
                Left: Formula.RankIn rank,
                Right: Formula.Literal
            } test when holds == (test.Op == BinaryOp.Equal) => rank.Communicator,
            Formula.Applied { Op: BinaryOp.LogicalAnd } both when holds => SinglesOut(both.Left, holds)
                ?? SinglesOut(both.Right, holds),
            _ => null,
        };

    private IEnumerable<AgreementNeed> OfBranch(Routine routine, FlowFacts facts, int branch)
    {
        if (facts.Conditions[branch] is not { Variation.Agrees: false } condition)
        {
            yield break;
        }

        List<int>[] blocks = [facts.Shape.Arm(branch, 0), facts.Shape.Arm(branch, 1)];
        List<CollectiveUse>[] arms = [.. blocks.Select(arm => uses.In(facts, arm).ToList())];
        List<CollectiveStep>?[] steps = [sequences.OfArm(routine, branch, 0), sequences.OfArm(routine, branch, 1)];
        List<CollectiveStep>? shared = CollectiveSequences.Shared(steps[0], steps[1]);
        flow.Steps.Take(blocks[0].Count + blocks[1].Count);
        bool isAlike = shared is not null && shared.TrueForAll(step => step.Communicator is not null);
        // As in 'if (rank == 0) f(); else if (rank == 1) f();', which is right for the N that it is meant for.
        bool isLastCase = arms.SelectMany(arm => arm)
            .All(use => AreCases(_alternatives.GetValueOrDefault(use.Call), condition.Formula));
        NoteAlternatives(arms, condition);
        if (isAlike && shared!.TrueForAll(HasCommonArguments))
        {
            yield break;
        }

        // Calls on different communicators need not keep one order. Two that the arms make may be one and the same.
        bool AreUnequalOn(Formula? communicator) =>
            steps is [{ } first, { } second]
            && first.Concat(second).All(step => step.Communicator is not null && !step.Effect.MakesCommunicator)
            && CollectiveSequences.Shared(
                first.FindAll(step => step.Communicator == communicator),
                second.FindAll(step => step.Communicator == communicator)
            )
                is null;

        for (int arm = 0; arm < arms.Length; arm++)
        {
            HashSet<string> others = [.. arms[1 - arm].Select(use => use.Effect.Collective!)];
            bool isCheck = others.Count == 0 && !TestsRank(condition.Formula) && ReportsError(routine, blocks[1 - arm]);
            bool CanBeFault(CollectiveUse use) =>
                !isCheck
                && !isLastCase
                && !use.Effect.IsLast
                && !use.Effect.IsOpaque
                && !use.MayBeDone
                // Ranks may start one each in its own time, as they do a barrier that says "I am done".
                && (TestsRank(condition.Formula) || !use.Effect.Roles.Contains(ArgumentRole.Starts))
                && (AreUnequalOn(use.Communicator.Formula) || !others.Contains(use.Effect.Collective!));
            foreach (
                IGrouping<(RankValue Communicator, bool CanBeFault), CollectiveUse> group in arms[arm]
                    .GroupBy(use => (use.Communicator, CanBeFault(use)))
            )
            {
                RankValue? outsiders = Membership(routine, condition, holds: arm == 0, group.Key.Communicator);
                var cause = new AgreementCause(
                    NeedKind.Condition,
                    "a condition",
                    routine.Body.Blocks[branch].Terminator.Span,
                    [.. group]
                )
                {
                    IfTrue = arm == 0,
                    IsForOutsiders = outsiders is not null,
                    Question = isAlike ? SiteQuestion.CommonArguments : SiteQuestion.Arrival,
                };
                yield return new AgreementNeed(
                    cause,
                    routine,
                    outsiders ?? condition,
                    group.Key.Communicator,
                    group.Key.CanBeFault
                );
            }
        }
    }

    /// <summary>
    /// The condition as one that differs, if it picks the ranks that a new communicator leaves out, and these then use
    /// the communicator that it was made from. That the arm is there shows that the program expects such ranks.
    /// </summary>
    private RankValue? Membership(Routine routine, RankValue condition, bool holds, RankValue used)
    {
        if (
            condition.Formula
                is not Formula.Applied { Op: BinaryOp.Equal or BinaryOp.NotEqual, Right: Formula.Literal right } test
            || right.Value != flow.Table.Constants.Nobody
            || holds != (test.Op == BinaryOp.Equal)
        )
        {
            return null;
        }

        CallFact? maker = flow.FactsOf(routine)
            .AllCalls.FirstOrDefault(call =>
                routine.Made.GetValueOrDefault(call.Call) is { } made && condition.Variation.Mentions(made.First)
            );
        return
            maker?.Targets is [{ Effect: { } effect }]
            && maker.Communicator(effect).Formula?.Original is { } parent
            && parent == used.Formula?.Original
            ? condition.With(
                RankVariation.Differing(new Difference("who belongs to the new communicator", maker.Call.Span, parent))
            )
            : null;
    }

    /// <summary>Whether two conditions test one value for two different constants.</summary>
    private static bool AreCases(Formula? first, Formula? second) =>
        (first, second)
            is (
                Formula.Applied { Op: BinaryOp.Equal, Right: Formula.Literal } a,
                Formula.Applied { Op: BinaryOp.Equal, Right: Formula.Literal } b
            )
        && a.Left == b.Left
        && a.Right != b.Right;

    private static bool TestsRank(Formula? condition) =>
        condition is Formula.RankIn
        || (condition is Formula.Applied test && (TestsRank(test.Left) || TestsRank(test.Right)));

    /// <summary>
    /// Whether an arm leaves the function with a message or a code. A run that gets there has failed already.
    /// </summary>
    private static bool ReportsError(Routine routine, List<int> arm)
    {
        BasicBlock[] blocks = [.. arm.Select(index => routine.Body.Blocks[index])];
        bool HasMessage(BasicBlock block) =>
            block
                .Instructions.OfType<Call>()
                .Any(call =>
                    call.Arguments.Any(each =>
                        Operands.WithoutCasts(each.Value) is AddressOf { Variable.Text: not null }
                    )
                );

        return blocks is [.., { Terminator: Return leave }]
            && (leave.Value is IntLiteral { Value: < 0 } || Array.Exists(blocks, HasMessage));
    }

    private static bool HasCommonArguments(CollectiveStep step) =>
        step
            .Common.Index()
            .All(each => each.Item is not null || !CollectiveSequences.MustAgree(step.Effect, each.Index));

    private void NoteAlternatives(List<CollectiveUse>[] arms, RankValue condition)
    {
        for (int arm = 0; arm < arms.Length; arm++)
        {
            HashSet<string> instead = [.. arms[1 - arm].Except(arms[arm]).Select(use => use.Effect.Collective!)];
            foreach (
                CollectiveUse use in arms[arm]
                    .Except(arms[1 - arm])
                    .Where(use => instead.Contains(use.Effect.Collective!))
            )
            {
                if (
                    _alternatives.TryAdd(use.Call, condition.Formula)
                    && SinglesOut(condition.Formula, holds: arm != 0) is not null
                )
                {
                    _crowded.Add(use.Call);
                }
            }
        }
    }

    private bool IsForOneRank(CallFact call)
    {
        FlowFacts facts = flow.FactsOf(call.Caller);
        return facts.Shape.Deciders[call.Block] is [int branch]
            && facts.Conditions[branch]?.Formula is Formula.Applied { Op: BinaryOp.Equal, Left: Formula.RankIn }
            && facts.Shape.SpineOf(branch, 0).Contains(call.Block);
    }

    private IEnumerable<AgreementNeed> OfCall(CallFact call)
    {
        AgreementNeed Need(NeedKind kind, string what, CollectiveUse use, RankValue value, bool canBeFault) =>
            new(
                new AgreementCause(kind, what, call.Call.Span, [use]),
                call.Caller,
                value,
                use.Communicator,
                canBeFault
            );

        foreach (CollectiveUse use in uses.Of(call))
        {
            if (call.Targets.Exists(callee => callee.IsCallback))
            {
                var doubt = new Doubt($"how '{call.Name}' calls back", call.Call.Span);
                yield return Need(
                    NeedKind.Choice,
                    "the function",
                    use,
                    RankValue.Agreed.With(RankVariation.Unknown(doubt)),
                    canBeFault: false
                );
            }
            else if (call.Targets.Count > 1)
            {
                yield return Need(
                    NeedKind.Choice,
                    "the function",
                    use,
                    call.Before.Evaluate(call.Call.Callee),
                    canBeFault: false
                );
            }

            if (use.Inner is not null)
            {
                continue;
            }

            yield return Need(NeedKind.Choice, AgreementRule.TheCommunicator, use, use.Communicator, canBeFault: false);
            foreach (
                (int i, RankValue value) in call
                    .Arguments.Index()
                    .Where(each => CollectiveSequences.MustAgree(use.Effect, each.Index))
            )
            {
                // Ranks may describe the same data by different counts of different datatypes.
                bool hasOneDatatype = call.ArgumentAt(i + 1) is { Variation.IsSettled: false };

                // A root that works in place need not give a count.
                bool mayBeInPlace =
                    use.Effect.Roles.Contains(ArgumentRole.Count)
                    && call.ArgumentAt(i - 1) is { Formula: null, Variation.Agrees: false };
                yield return use.Effect.RoleOf(i) switch
                {
                    ArgumentRole.Root => Need(NeedKind.Root, "the root", use, value, !IsForOneRank(call)),
                    ArgumentRole.Operator => Need(NeedKind.Argument, "the operator", use, value, canBeFault: true),
                    ArgumentRole.CommonCount => Need(
                        NeedKind.Argument,
                        "the count",
                        use,
                        value,
                        hasOneDatatype && !mayBeInPlace
                    ),
                    ArgumentRole.Datatype => Need(NeedKind.Argument, "the datatype", use, value, canBeFault: false),
                    _ => Need(NeedKind.Argument, use.Effect.NameOf(i), use, value, canBeFault: true),
                };
            }
        }
    }
}
