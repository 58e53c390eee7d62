using SessionExtract.Pabble;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>
/// Writes phases as statements that enumerate exactly the solutions of their guards. A message is written only where the
/// solver shows that its guard holds, and left out only where it cannot. A test that is still open there is handed
/// outwards: to a loop, which is split at it; to a sequence, which gets a choice; or to the constants, which are narrowed.
/// </summary>
internal sealed partial class Scanner(Reasoner reasoner, Naming naming, Shape shape)
{
    private const int MostSteps = 4000;

    private Term? _open;
    private int _steps;

    /// <summary>The condition on the shape's constants under which the statements are right.</summary>
    public Term Admitted { get; private set; } = shape.Allowed;

    public static Term NewVariable(string name, long max = int.MaxValue) =>
        Term.Variable(new Symbol(SymbolKind.Counter, name) { Min = 0, Max = max });

    /// <summary>Null if some guard or index cannot be said in Pabble.</summary>
    public Block? Write(IReadOnlyList<Phase> phases, Formulas names) =>
        Sequence(phases, new Scope(Term.True, [], names, ["main"])) is { } statements
            ? new Block([.. statements])
            : null;

    private static bool Mentions(Term term, IEnumerable<Term> variables) => variables.Any(term.Mentions);

    // What the guards of a phase ask of the world outside it.
    private static Term Gate(Phase phase) =>
        Algebra.Any(
            phase.Transfers.Select(each => Algebra.Possibly(each.Guard, form => Mentions(form, each.Variables)))
        );

    private bool Holds(Term claim, Scope scope) => reasoner.Implies(Term.And(scope.Context, Admitted), claim);

    private bool IsPossible(Term condition, Scope scope) => !Holds(Term.Not(condition), scope);

    private List<Statement>? HandOutwards(Term? test)
    {
        _open = test;
        return null;
    }

    private List<Statement>? Sequence(IReadOnlyList<Phase> phases, Scope scope)
    {
        List<Statement> statements = [];
        ImmutableArray<string> before = scope.Calls;
        for (int i = 0, count; i < phases.Count; i += count)
        {
            ImmutableArray<string> calls = CallChains.Common(phases[i].Transfers.Select(each => each.Node.Site))
                ?? before;
            if (Next([.. phases.Skip(i)], scope with { Calls = calls }, scope, out count) is not { } own)
            {
                return null;
            }

            if (own.Count > 0 && !calls.SequenceEqual(before) && own[0].Comments.IsEmpty)
            {
                own[0] = own[0] with { Comments = [CallChains.Title(calls, scope.Calls)] };
            }

            before = own.Count > 0 ? calls : before;
            statements.AddRange(own);
        }

        return statements;
    }

    // The first phase, with those that follow it under the same condition.
    private List<Statement>? Next(List<Phase> phases, Scope own, Scope scope, out int count)
    {
        count = 1;
        if (++_steps > MostSteps)
        {
            return HandOutwards(null);
        }

        Term gate = Term.Restrict(Gate(phases[0]), scope.Context);
        Term test = scope.IsShared ? Algebra.Possibly(gate, form => !scope.Hides(form)) : Term.True;
        if (test.IsInt || Holds(test, scope) || !IsPossible(test, scope))
        {
            if (One(phases[0], own) is { } statements)
            {
                return statements;
            }

            if (
                _open is null
                || !(scope.Hides(_open) ? scope.IsShared && !Splits(_open, scope) : IsGuard(_open, scope))
            )
            {
                return null;
            }

            Term form = _open.Args[0];
            Term alone = Algebra.Possibly(gate, other => other != form);
            test =
                !alone.IsInt
                && !Holds(alone, scope)
                && (alone.Args[2].IsInt || Algebra.Equations(alone).Any(each => alone == Term.Equal(each, 0)))
                    ? alone
                    : _open;
        }

        Term[] forms = [.. Algebra.Decisions(test).Select(each => each.Args[0])];
        count += phases
            .Skip(1)
            .Select(phase => Term.Restrict(Gate(phase), scope.Context))
            .TakeWhile(each =>
                Term.Implies(each, test)
                || Term.Implies(each, Term.Not(test))
                || (forms.Length == 1 && Algebra.Decisions(each).Exists(one => one.Args[0] == forms[0]))
            )
            .Count();
        if (
            Sequence(phases[..count], scope.Given(test)) is not { } then
            || Sequence(phases[..count], scope.Given(Term.Not(test))) is not { } otherwise
        )
        {
            return null;
        }

        return scope.Hides(test) ? Choice(test, then, otherwise)
            : Guarded(test, then, scope) is { } first && Guarded(Term.Not(test), otherwise, scope) is { } second
                ? [.. first, .. second]
            : HandOutwards(null);
    }

    private List<Statement>? One(Phase phase, Scope scope) =>
        phase is Rounds rounds ? Loop(rounds, scope) : Solutions((Transfer)phase, scope);

    private List<Statement>? Solutions(Transfer transfer, Scope scope)
    {
        if (Term.And(transfer.Guard, scope.Context) == Term.False)
        {
            return [];
        }

        var division = new Division(claim => Holds(claim, scope));
        if (!transfer.Variables.IsEmpty)
        {
            return Enumerate(transfer, scope);
        }

        while (true)
        {
            Term guard = Term.Restrict(division.Apply(transfer.Guard), scope.Context);
            if (Holds(guard, scope))
            {
                return Message(transfer, division, scope) is { } message ? [message]
                    : _open is not null && Narrow(_open) ? Solutions(transfer, scope)
                    : null;
            }

            if (!IsPossible(guard, scope))
            {
                return [];
            }

            // A test of an outer loop often follows from the bounds of an inner one, and then needs no guard.
            Term? test = OpenTest(guard, scope);
            if (
                test is not null
                && scope.Levels is [.., var inner]
                && !test.Mentions(inner.Variable)
                && !shape.Decides(test)
                && Term.Restrict(guard, Term.Implies(guard, test) ? test : Term.Not(test)) is var rest
                && rest != guard
                && Holds(Term.Ite(rest, guard, Term.Not(guard)), scope)
            )
            {
                transfer = transfer with { Guard = rest };
            }
            else if (test is null || !Narrow(test))
            {
                return HandOutwards(test);
            }
        }
    }

    // The tests that the guard needs come before those that only tell its cases apart, and inner loops before outer.
    private Term? OpenTest(Term guard, Scope scope) =>
        Algebra
            .Decisions(guard)
            .Select(node => Term.AtMost(node.Args[0], node.Value))
            .Distinct()
            .OrderBy(test => !Term.Implies(guard, test) && !Term.Implies(guard, Term.Not(test)))
            .ThenByDescending(test =>
                shape.Decides(test) ? -2 : scope.Levels.FindLastIndex(level => test.Mentions(level.Variable))
            )
            .FirstOrDefault(test =>
                (Term.Implies(guard, Term.Not(test)) || !Holds(test, scope))
                && (Term.Implies(guard, test) || IsPossible(test, scope))
            );

    // A test of the constants alone is decided as it is at the pivot, and the protocol admits only values that agree.
    private bool Narrow(Term test)
    {
        if (
            !shape.Decides(test)
            || shape.AtPivot(test) is not { IsInt: true } truth
            || Term.And(Admitted, Term.Ite(truth, test, Term.Not(test))) is var narrower && narrower == Admitted
        )
        {
            return false;
        }

        Admitted = narrower;
        return true;
    }

    private MessageStatement? Message(Transfer transfer, Division division, Scope scope)
    {
        _open = null;
        List<Participant> ranks = [];
        foreach (Term whole in transfer.Ranks)
        {
            // A reader of the protocol does not know what a choice says about N, so a rank must exist in any branch.
            Scope blind = scope with { Context = Algebra.Possibly(scope.Context, scope.Hides) };
            if (
                blind.Context != scope.Context
                && !whole.Has(Traits.Unknown)
                && !Ensure(Term.Within(whole, 0, shape.Size), blind)
            )
            {
                _open = null;
                return null;
            }

            (Term rank, List<Arith> indices) = (whole, []);
            for (int axis = shape.Axes.Length - 1; axis >= 0; axis--)
            {
                Term index = Chosen(division.Apply(axis == 0 ? rank : rank % shape.Axes[axis]), scope);
                if (scope.Names.Write(index) is not { } written)
                {
                    _open = index.Cases() is [var first, _, ..] ? OpenTest(first.Guard, scope) : null;
                    return null;
                }

                indices.Insert(0, written);
                rank = axis == 0 ? rank : Chosen(division.Apply(rank / shape.Axes[axis]), scope);
            }

            ranks.Add(Participant.At(Naming.Role, indices));
        }

        MessageStatement message = transfer.Node is Post send
            ? Naming.Message(send, transfer.Data, ranks[0], ranks[1])
            : Naming.Collective(
                (Trees.Collective)transfer.Node,
                transfer.Operator,
                transfer.Data,
                Participant.All,
                ranks.FirstOrDefault()
            );
        return message with
        {
            Remark = transfer.InAnyOrder ? $"{message.Remark}, in any order" : message.Remark,
            Length = naming.Length(transfer.Node, scope.Names.Write(shape.Size)!),
            Sets = transfer
                .Values.Select(value =>
                    scope.Names.Names.GetValueOrDefault(value) as Arith.Name ?? naming.Variable(value)
                )
                .FirstOrDefault(name => name is not null)
                ?.Text,
        };
    }

    private Term Chosen(Term value, Scope scope) =>
        value.Cases() is { Length: > 1 } cases && Array.Find(cases, each => Holds(each.Guard, scope)) is { } taken
            ? taken.Value
            : value;

    private static bool IsSame(Statement a, Statement b) =>
        a.Blocks.Length == b.Blocks.Length
        && (a, b) switch
        {
            (MessageStatement x, MessageStatement y) => $"{x.Signature}{x.From}{x.To}"
                == $"{y.Signature}{y.From}{y.To}",
            (ForeachStatement x, ForeachStatement y) => (x.Counter, x.Low, x.High) == (y.Counter, y.Low, y.High),
            _ => a is ChoiceStatement && b is ChoiceStatement,
        }
        && a.Blocks.Zip(b.Blocks)
            .All(pair =>
                pair.First.Statements.Length == pair.Second.Statements.Length
                && pair.First.Statements.Zip(pair.Second.Statements, IsSame).All(same => same)
            );

    // Branches must differ in their first statement, so what they start with in common comes before the choice.
    private List<Statement> Choice(Term test, List<Statement> then, List<Statement> otherwise)
    {
        int common = then.Zip(otherwise, IsSame).TakeWhile(same => same).Count();
        if (common == then.Count && common == otherwise.Count)
        {
            return then;
        }

        (then, otherwise, test) = common == then.Count ? (otherwise, then, Term.Not(test)) : (then, otherwise, test);
        return
        [
            .. then[..common],
            Choice(
                new Block([.. then[common..]]) { Remark = naming.Condition([test]) },
                new Block([.. otherwise[common..]])
            ),
        ];
    }

    private ChoiceStatement Choice(Block then, Block otherwise) =>
        new(Participant.At(Naming.Role, shape.Axes.Select(_ => (Arith)0)), [then, otherwise]);

    private List<Statement>? Guarded(Term test, List<Statement> body, Scope scope)
    {
        if (body.Count == 0 || scope.Names.Once(test) is not var (low, high))
        {
            return body.Count == 0 ? body : null;
        }

        string name = naming.Counter(
            "once",
            scope.Names.InScope.Concat(
                new Block([.. body]).Descendants().OfType<ForeachStatement>().Select(loop => loop.Counter)
            )
        );
        return
        [
            new ForeachStatement(
                name,
                low,
                high,
                new Block([.. body]) { Remark = naming.Condition([Spoken(test, scope)]) }
            ),
        ];
    }

    private static Term Spoken(Term test, Scope scope) =>
        new Replacement(
            scope
                .Levels.Where(level => scope.Names.Names.ContainsKey(level.Variable))
                .ToDictionary(
                    level => level.Variable,
                    level => NewVariable(scope.Names.Names[level.Variable].Names().First()) - level.First
                )
        ).Apply(test);

    /// <summary>A loop that is being written.</summary>
    /// <param name="Variable">Its counter, from 0.</param>
    /// <param name="Name">What the counter should be called.</param>
    /// <param name="First">What the counter is called at 0.</param>
    private sealed record Level(Term Variable, string Name, long First = 0)
    {
        /// <summary>Whether it is a loop of the program that all its ranks go through together, so that a choice may stand in it.</summary>
        public bool IsShared { get; init; }

        /// <summary>Whether a test of its counter should split it, and not guard a statement.</summary>
        public bool MaySplit { get; init; } = true;
    }

    /// <summary>A place in the protocol: what holds there, the loops round it, their names, and the calls that have been named.</summary>
    private sealed record Scope(Term Context, ImmutableList<Level> Levels, Formulas Names, ImmutableArray<string> Calls)
    {
        public bool IsShared => Levels.TrueForAll(level => level.IsShared);

        /// <summary>Whether a term depends on something that the protocol has no name for here.</summary>
        public bool Hides(Term term) =>
            term.Has(Traits.Unknown) || term.Variables().Any(variable => !Names.Names.ContainsKey(variable));

        public Scope Given(Term fact) => this with { Context = Term.And(Context, fact) };
    }
}
