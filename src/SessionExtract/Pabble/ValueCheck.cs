using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Pabble;

/// <summary>
/// The part of well-formedness that depends on values: defined arithmetic, indices in range, distinct branches.
/// </summary>
internal sealed class ValueCheck(Protocol protocol, IndexSolver solver, bool branchesMustDiffer)
{
    private readonly List<Problem> _problems = [];

    /// <summary><paramref name="protocol"/> must have passed <see cref="NameCheck"/>.</summary>
    public static List<Problem> Run(Protocol protocol, bool branchesMustDiffer)
    {
        using var solver = new IndexSolver();
        var check = new ValueCheck(protocol, solver, branchesMustDiffer);
        var scope = IndexScope.Of(protocol);
        foreach (RoleReference participant in protocol.Roles.Concat(protocol.Groups.SelectMany(group => group.Members)))
        {
            check.InRange(participant, scope);
        }

        check.Block(
            protocol.Body,
            check.Applying(protocol.FindRole(protocol.LocalAt?.Name ?? "") ?? RoleReference.All, scope)
        );
        return check._problems;
    }

    /// <summary>The statement's text without its comments.</summary>
    private static string Outline(Statement statement) =>
        ProtocolPrinter.Head(statement)
        + string.Concat(statement.Blocks.Select(block => $"{{{string.Join(';', block.Statements.Select(Outline))}}}"));

    private void Block(Block block, IndexScope scope)
    {
        foreach (Statement statement in block.Statements)
        {
            switch (statement)
            {
                case MessageStatement message:
                    InRange(message.From, scope);
                    InRange(message.To, scope.Inside(message.From));
                    break;
                case LocalStatement local:
                    RoleReference condition = local.Condition ?? RoleReference.All;
                    InRange(condition, scope);
                    InRange(local.Peer, Applying(condition, scope.Inside(condition)));
                    break;
                case ForeachStatement loop
                    when !Defined(loop.Low, scope, loop.Position) || !Defined(loop.High, scope, loop.Position):
                    continue;
                case ChoiceStatement choice:
                    InRange(choice.Chooser, scope);
                    BranchesDiffer(choice, scope);
                    break;
            }

            foreach (Block inner in statement.Blocks)
            {
                Block(inner, scope.Inside(statement));
            }
        }
    }

    /// <summary>
    /// In the view of one participant, what follows matters only if that participant is among <paramref name="who"/>.
    /// </summary>
    private IndexScope Applying(RoleReference who, IndexScope scope) =>
        protocol.LocalAt is { IsSingle: true } self
            ? scope with
            {
                Assumption = Term.And(scope.Assumption, solver.Among(protocol, self, who)),
            }
            : scope;

    private void InRange(RoleReference participant, IndexScope scope)
    {
        if (protocol.FindRole(participant.Name) is not { } role)
        {
            return;
        }

        // Each range gets a name, so that a counter-example is one participant, and an empty range is never at fault.
        List<Arith> indices = [];
        foreach (Subscript subscript in participant.Subscripts)
        {
            if (
                !Defined(subscript.Low, scope, participant.Position)
                || !Defined(subscript.Last, scope, participant.Position)
            )
            {
                return;
            }

            string? name = subscript.Binder ?? (subscript.High is null ? null : Spelling.Fresh("index", scope.Has));
            if (name is not null)
            {
                scope = scope.With(name, subscript.Low, subscript.Last);
            }

            indices.Add(name is null ? subscript.Low : new Arith.Name(name));
        }

        var one = RoleReference.At(participant.Name, indices);
        Refute(
            scope,
            Term.Not(solver.Among(protocol, one, role)),
            one.Names().Concat(role.Names()),
            participant.Position,
            $"'{participant}' stays within '{role}'",
            example =>
                $"'{participant}' is out of range{example.Describe()}: {example.Fix(one)} is not in {example.Fix(role)}"
        );
    }

    private bool Defined(Arith expression, IndexScope scope, TextPosition position) =>
        expression
            .Parts()
            .Reverse()
            .All(part =>
                part switch
                {
                    Arith.Infix { Operator: ArithOperator.Divide or ArithOperator.Remainder } division => Refute(
                        scope,
                        solver.Equal(division.Right, 0),
                        division.Right.Names(),
                        position,
                        $"'{division}' never divides by zero",
                        example => $"'{division}' divides by zero{example.Describe()}"
                    ),
                    Arith.Infix { Operator: ArithOperator.ShiftLeft or ArithOperator.ShiftRight } shift => Refute(
                        scope,
                        Term.Not(solver.Within(shift.Right, 0, SolverLimits.WidestShift)),
                        shift.Right.Names(),
                        position,
                        $"'{shift}' shifts by 0 to {SolverLimits.WidestShift} bits",
                        example => $"'{shift}' shifts by {example.Fix(shift.Right)} bits{example.Describe()}"
                    ),
                    _ => true,
                }
            );

    // Only the chooser knows the branch; the others see how it starts. A local view may rightly show the same start
    // twice.
    private void BranchesDiffer(ChoiceStatement choice, IndexScope scope)
    {
        Dictionary<string, List<(int Number, Statement? Start)>> alike = [];
        for (
            int second = 1;
            second <= choice.Branches.Length && branchesMustDiffer && protocol.LocalAt is null;
            second++
        )
        {
            Statement? start = choice.Branches[second - 1].Statements.FirstOrDefault();
            string shape =
                start is MessageStatement message ? $"{message.Signature} {message.From.Name} {message.To.Name}"
                : start is null ? ""
                : Outline(start);
            alike.TryAdd(shape, []);
            foreach ((int first, Statement? earlier) in alike[shape])
            {
                if (SameStart(earlier, start) is not var (condition, names))
                {
                    continue;
                }

                string branches = $"branches {first} and {second}";
                string reason = earlier is null
                    ? "both are empty"
                    : $"both start with '{ProtocolPrinter.Head(earlier)}'";
                TextPosition position = start?.Position ?? choice.Position;
                if (
                    !Refute(scope, condition, names, position, $"{branches} differ", example =>
                        $"{branches} cannot be told apart{example.Describe()}: {reason}"
                    )
                )
                {
                    break;
                }
            }

            alike[shape].Add((second, start));
        }
    }

    /// <summary>
    /// When two statements that differ at most in their indices are the same, and on which names that depends; null if
    /// never.
    /// </summary>
    private (Term Condition, IEnumerable<string> Names)? SameStart(Statement? first, Statement? second)
    {
        if (first is not MessageStatement one || second is not MessageStatement other)
        {
            return (Term.True, []);
        }

        // Binders are compared by their offsets: each stands for the start of its range.
        static Subscript[] Ends(MessageStatement message) =>
            [
                .. message
                    .From.Subscripts.Concat(message.To.Subscripts)
                    .Select(subscript =>
                        message
                            .From.Subscripts.Reverse()
                            .Where(bound => bound.Binder is not null)
                            .Aggregate(subscript, (result, bound) =>
                                result.Map(index => index.Substitute(bound.Binder!, bound.Low))
                            )
                    ),
            ];

        (Subscript[] left, Subscript[] right) = (Ends(one), Ends(other));
        return left.Zip(right, (a, b) => a.Low - b.Low).Any(gap => gap is Arith.Number { Value: not 0 })
            ? null
            : (
                Algebra.All(
                    left.Zip(right, (a, b) => Term.And(solver.Equal(a.Low, b.Low), solver.Equal(a.Last, b.Last)))
                ),
                left.Concat(right).SelectMany(subscript => subscript.Low.Names().Concat(subscript.Last.Names()))
            );
    }

    /// <summary>Reports values for which <paramref name="fault"/> holds, and returns false if there are some.</summary>
    private bool Refute(
        IndexScope scope,
        Term fault,
        IEnumerable<string> names,
        TextPosition position,
        string claim,
        Func<IndexExample, string> describe
    )
    {
        Satisfiable possible = solver.Possible(scope, fault);
        if (possible == Satisfiable.Yes)
        {
            ImmutableArray<string> shown = scope.Closure(names);
            _problems.Add(
                new Problem(
                    position,
                    describe(new IndexExample(new Instance(protocol, solver.Example(scope, fault, shown)), shown))
                )
            );
        }
        else if (possible == Satisfiable.Unknown)
        {
            _problems.Add(new Problem(position, $"could not decide whether {claim}", Certain: false));
        }

        return possible != Satisfiable.Yes;
    }

    private sealed record IndexExample(Instance Instance, ImmutableArray<string> Names)
    {
        public string Describe() => Instance.Describe(Names);

        // A name prints as it is, which spares a negative value Pabble's "0-1".
        public Arith Fix(Arith expression) =>
            expression.Evaluate(Instance.Values) is { } value ? new Arith.Name($"{value}") : expression;

        public RoleReference Fix(RoleReference participant) => participant.Map(Fix);
    }
}
