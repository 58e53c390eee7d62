using SessionExtract.Pabble;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Parametric;

// Loops: over the passes of the program's own, over a clock, and over the solutions of a guard.
internal sealed partial class Scanner
{
    private const int MostUnrolled = 4;
    private const int MostVariables = 8;
    private const int MostDoublings = 30;

    // The source's name is kept only where the counter takes the source's values.
    private static Level LevelOf(Iteration loop, Term variable) =>
        loop.Index switch
        {
            { First: { IsInt: true, Value: >= 0 } } index when index.Step == Term.One => new Level(
                variable,
                index.Name,
                index.First.Value
            ),
            { Step: null } => new Level(variable, "round"),
            _ => new Level(variable, "k"),
        };

    // The test as `variable <= bound`, or its opposite: the part that rises with the variable, and what that is at most.
    private static (Term Slope, Term Room)? Crossing(Term test, Term variable) =>
        Algebra.Line(test.Args[0], variable) switch
        {
            ({ Min: > 0 } slope, var rest) => (slope, test.Value - rest),
            ({ Max: < 0 } slope, var rest) => (-slope, rest - test.Value - 1),
            _ => null,
        };

    private static bool Splits(Term test, Scope scope) =>
        scope.Levels is [.., { MaySplit: true } level]
        && test.Mentions(level.Variable)
        && (
            level.Variable.Max < MostUnrolled
            || (Crossing(test, level.Variable) is var (slope, room) && scope.Names.Write(room / slope) is not null)
        );

    private static bool IsGuard(Term test, Scope scope) =>
        scope.Levels is [.., var level] && test.Mentions(level.Variable) && !Splits(test, scope);

    private List<Statement>? Loop(Rounds rounds, Scope scope)
    {
        // A pipeline is one statement over a range, which stands for any order that works.
        if (
            rounds
                is {
                    Loop: null,
                    Body: [Transfer { Clock.Length: 1, Variables.Length: 1, Ranks: [var from, var to] } shift]
                }
            && (to - from).IsInt
            && shape.Axes.Length == 1
            && Solutions(shift with { Clock = [] }, scope) is [MessageStatement] range
        )
        {
            return range;
        }

        Term clock = rounds.IsTheLoop ? rounds.Loop!.Counter : NewVariable("clock");
        List<Phase> body = [.. rounds.Body.Select(phase => phase.Select(transfer => Tick(transfer, clock)))];
        Term any = Algebra.Any(body.Select(Gate));
        Level level = (rounds.Loop is null ? new Level(clock, "i") : LevelOf(rounds.Loop, clock)) with
        {
            IsShared = rounds.IsTheLoop || rounds.Trips?.Has(Traits.Unknown) == true,
        };
        Term? last = rounds.Trips is { } trips && scope.Names.Write(trips) is not null ? trips - 1 : null;
        if (last is null && rounds.IsTheLoop && any.Mentions(Term.ShiftLeft(1, clock)))
        {
            Term Most(Term bound) =>
                Term.And(
                    Algebra.Any(body.SelectMany(phase => phase.Transfers).Select(each => each.Guard)),
                    Term.Less(bound, clock)
                );
            last = ((Term?[])[shape.Depth is null ? null : shape.Depth - 1, MostDoublings]).FirstOrDefault(bound =>
                bound is not null && !IsPossible(Most(bound), scope)
            );
        }

        return last is null && rounds.IsTheLoop
            ? Recursion(rounds, body, level, scope)
            : Range(body, level with { MaySplit = last?.Has(Traits.Unknown) != true }, 0, last, Term.True, scope);
    }

    // The clock takes the place of a variable where it can, and is one more condition where it cannot.
    private static Transfer Tick(Transfer transfer, Term clock)
    {
        (Term reading, transfer) = (transfer.Clock[0], transfer with { Clock = transfer.Clock[1..] });
        foreach (Term variable in transfer.Variables)
        {
            if (reading == variable && variable == clock)
            {
                return transfer with { Variables = transfer.Variables.Remove(variable) };
            }

            if (Algebra.Line(reading, variable) is ({ IsInt: true, Value: 1 or -1 }, _))
            {
                return transfer.Bind(variable, Algebra.Root(reading - clock, variable)!);
            }
        }

        return transfer with
        {
            Guard = Term.And(transfer.Guard, Term.Equal(reading, clock)),
        };
    }

    private List<Statement>? Recursion(Rounds rounds, List<Phase> body, Level level, Scope scope)
    {
        Term runs =
            rounds.Loop is Foreach || !rounds.Trips!.IsRanked ? Term.Less(level.Variable, rounds.Trips!) : Term.True;
        Scope inside = scope.Given(runs) with { Levels = scope.Levels.Add(level with { MaySplit = false }) };
        bool testsFirst = rounds.Again is { } again && body.TrueForAll(phase => Term.Implies(Gate(phase), again));
        List<Statement>? statements = Sequence(body, testsFirst ? inside.Given(rounds.Again!) : inside);
        if (statements is null or [])
        {
            return statements;
        }

        string label = naming.Fresh("Loop");
        string? remark = rounds.Again is null ? null : naming.Condition([rounds.Again]);
        Statement jump = new ContinueStatement(label);
        return
        [
            new RecStatement(
                label,
                new Block(
                    testsFirst || rounds.Loop is Foreach
                        ? [Choice(new Block([.. statements, jump]) { Remark = remark }, new Block([]))]
                        : [.. statements, Choice(new Block([jump]) { Remark = remark }, new Block([]))]
                )
            ),
        ];
    }

    // A guard that divides a variable is solved for its digits: v = d*high + low, with low < d.
    private List<Statement>? Enumerate(Transfer transfer, Scope scope)
    {
        Term inner =
            shape.Axes.Length == 1
                ? Term.True
                : Algebra.Possibly(transfer.Guard, form =>
                    form.Subterms(_ => true).Exists(part => part.Op is Op.Quotient or Op.Remainder)
                );
        transfer = transfer with
        {
            Guard = Term.And(inner, new Division(claim => Holds(claim, scope.Given(inner))).Apply(transfer.Guard)),
        };
        Term variable = transfer.Variables[0];
        Term? division = transfer
            .Guard.Subterms(each => each.Id >= variable.Id)
            .OrderBy(part => part.Id)
            .FirstOrDefault(part =>
                part.Op is Op.Quotient or Op.Remainder
                && part.Args[1].Min > 0
                && !Mentions(part.Args[1], transfer.Variables)
                && !part.Has(Traits.Unknown)
                && Algebra.Line(part.Args[0], variable) is ({ IsInt: true, Value: 1 or -1 }, _)
            );
        if (
            division is { Args: [_, var divisor] }
            && shape.Axes.Length == 1
            && variable.Symbol.Name != "j"
            && transfer.Variables.Length + scope.Levels.Count < MostVariables
        )
        {
            (Term low, Term high) = (
                NewVariable("j", divisor.IsInt ? divisor.Value - 1 : int.MaxValue),
                NewVariable("k")
            );
            Transfer split = transfer.Bind(variable, (divisor * high) + low);
            split = split with
            {
                Variables = [low, high, .. split.Variables],
                Guard = Term.And(split.Guard, Term.Less(low, divisor)),
            };
            return Range(
                [split with { Variables = split.Variables[1..] }],
                new Level(low, "j"),
                0,
                divisor - 1,
                Term.True,
                scope
            );
        }

        string name = variable.Symbol.Origin == Ir.SourceSpan.None ? variable.Symbol.Name : "k";
        Level level = transfer.Loops.FirstOrDefault(loop => loop.Counter == variable) is { } own
            ? LevelOf(own, variable)
            : new Level(variable, name);
        return Range([transfer with { Variables = transfer.Variables[1..] }], level, 0, null, Term.True, scope);
    }

    private List<Statement>? Range(List<Phase> body, Level level, Term low, Term? high, Term known, Scope scope)
    {
        Term variable = level.Variable;
        if (low == high)
        {
            return Sequence(body.ConvertAll(phase => phase.Map(term => term.Replace(variable, low))), scope);
        }

        // A stretch of fixed length that starts at a formula reads better counted from 0.
        if (!low.IsInt && high is not null && (high - low).IsInt && !level.IsShared)
        {
            Term moved = NewVariable(level.Name);
            return Range(
                body.ConvertAll(phase => phase.Map(term => term.Replace(variable, moved + low))),
                new Level(moved, level.Name),
                0,
                high - low,
                known.Replace(variable, moved + low),
                scope
            );
        }

        string name = naming.Counter(level.Name, scope.Names.InScope);
        Scope inside = scope.Given(
            Algebra.All([known, Term.AtMost(low, variable), high is null ? Term.True : Term.Less(variable, high + 1)])
        );
        inside = inside with
        {
            Levels = scope.Levels.Add(level),
            Names = scope.Names.With(variable, new Arith.Name(name) - level.First),
        };
        if (Sequence(body, inside) is { } statements)
        {
            return statements.Count == 0 ? []
                : high is not null
                && scope.Names.Write(low + level.First) is { } first
                && scope.Names.Write(high + level.First) is { } last
                    ? [Bound(new ForeachStatement(name, first, last, new Block([.. statements])))]
                : HandOutwards(null);
        }

        if (_open is not { } test || !test.Mentions(variable))
        {
            return null;
        }

        if (!Splits(test, inside))
        {
            return HandOutwards(null);
        }

        (Term slope, Term room) = Crossing(test, variable) ?? (1, low);
        Term below = Term.AtMost(slope * variable, room);
        Term any = Algebra.Any(body.SelectMany(phase => phase.Transfers).Select(each => each.Guard));
        (bool hasLower, bool hasUpper) = (
            IsPossible(Term.And(any, below), inside),
            IsPossible(Algebra.Unless(any, below), inside)
        );
        if (
            Floor(room, slope, scope) is not { } bound
            || !Ensure(
                Term.And(
                    hasLower && high is not null ? Term.AtMost(bound, high) : Term.True,
                    hasUpper ? Term.AtMost(low, bound + 1) : Term.True
                ),
                scope
            )
        )
        {
            return _open is not null && Narrow(_open) ? Range(body, level, low, high, known, scope) : null;
        }

        return
            (hasLower ? Range(body, level, low, bound, Term.And(known, below), scope) : []) is { } lower
            && (hasUpper ? Range(body, level, bound + 1, high, Algebra.Unless(known, below), scope) : []) is { } upper
            ? [.. lower, .. upper]
            : null;
    }

    // True if the claim holds here; else its open test is handed outwards.
    private bool Ensure(Term claim, Scope scope)
    {
        while (!Holds(claim, scope))
        {
            _open = IsPossible(claim, scope) ? OpenTest(claim, scope) : null;
            if (_open is null || !shape.Decides(_open) || shape.AtPivot(claim) == Term.False || !Narrow(_open))
            {
                return false;
            }
        }

        return true;
    }

    // Pabble's division truncates, so the dividend is first raised until it is not negative.
    private Term? Floor(Term dividend, Term divisor, Scope scope)
    {
        var division = new Division(claim => Holds(claim, scope));
        return divisor == Term.One ? dividend
            : Holds(Term.AtMost(0, dividend), scope) ? division.Apply(dividend / divisor)
            : Ensure(Term.AtMost(0, dividend + divisor), scope) ? division.Apply((dividend + divisor) / divisor) - 1
            : null;
    }

    // Loops round a single shift become ranges that its sender binds, if they cover all dimensions.
    private Statement Bound(ForeachStatement outermost)
    {
        List<ForeachStatement> loops = [outermost];
        while (
            loops.Count < shape.Axes.Length
            && loops[^1].Body.Statements is [ForeachStatement inner]
            && !inner.Low.Names().Concat(inner.High.Names()).Any(name => loops.Exists(loop => loop.Counter == name))
        )
        {
            loops.Add(inner);
        }

        if (
            loops[^1].Body.Statements is not [MessageStatement message]
            || message.From.Subscripts.Length != loops.Count
            || message.To.Subscripts.Length != loops.Count
            || message.From.ToString() == message.To.ToString()
            || loops
                .Index()
                .Any(each =>
                    message.From.Subscripts[each.Index] != new Subscript(new Arith.Name(each.Item.Counter))
                    || message.To.Subscripts[each.Index].Low - new Arith.Name(each.Item.Counter) is not Arith.Number
                )
        )
        {
            return outermost;
        }

        return message with
        {
            From = message.From with
            {
                Subscripts = [.. loops.Select(loop => new Subscript(loop.Low, loop.High, loop.Counter))],
            },
        };
    }
}
