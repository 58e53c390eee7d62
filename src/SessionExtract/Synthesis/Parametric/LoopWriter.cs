using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>
/// Writes loops: over the passes of the program's own, over a clock, and over the solutions of a guard.
/// </summary>
internal sealed class LoopWriter(
    PhaseWriter phases,
    GuardTests tests,
    BranchWriter branches,
    ProtocolNames naming,
    RoleShape shape
)
{
    public List<Statement>? Loop(Rounds rounds, ProtocolPlace place)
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
            && phases.Solutions(shift with { Clock = [] }, place) is [MessageStatement] range
        )
        {
            return range;
        }

        if (ByAxes(rounds, place) is { } nested)
        {
            return Loop(nested, place);
        }

        Term clock = rounds.IsTheLoop ? rounds.Loop!.Counter : OpenLoop.NewCounter("clock");
        List<Phase> body =
        [
            .. rounds.Body.Select(phase =>
                phase.Select(transfer => WithoutFunctions(transfer.Tick(clock, shape.Size), place))
            ),
        ];

        OpenLoop level = (rounds.Loop is null ? new OpenLoop(clock, "i") : OpenLoop.Of(rounds.Loop, clock)) with
        {
            IsShared = rounds.IsTheLoop || rounds.Trips?.Has(Traits.Unknown) == true,
        };
        Term? last = rounds.Trips is { } trips && place.Names.Write(trips) is not null ? trips - 1 : null;
        if (last is null && HasPowerOf(clock, body))
        {
            Term any = Algebra.Any(body.SelectMany(phase => phase.Transfers).Select(each => each.Guard));
            last = (
                (Term?[])
                    [
                        .. level.Ceilings(any, place).Where(bound => !bound.IsInt && !shape.Decides(bound)),
                        shape.Depth is null ? null : shape.Depth - 1,
                        ProtocolLimits.MostDoublings,
                    ]
            ).FirstOrDefault(bound => bound is not null && tests.Holds(Term.AtMost(clock, bound), place.Given(any)));
        }

        return last is null && rounds.IsTheLoop
            ? Recursion(rounds, body, level, place)
            : Range(body, level with { MaySplit = last?.Has(Traits.Unknown) != true }, 0, last, Term.True, place);
    }

    /// <summary>Pabble has no logarithm, so a loop over powers of two goes through all that an int can hold.</summary>
    public static string? RemarkOn(Term last, Term guard) =>
        last == Term.Int(ProtocolLimits.MostDoublings) && guard.Subterms(_ => true).Exists(BitLemmas.IsPower)
            ? "one for each power of two; those beyond N send nothing"
            : null;

    // A guard that divides a variable is solved for its digits: v = d*high + low, with low < d.
    public List<Statement>? Enumerate(Transfer transfer, ProtocolPlace place)
    {
        Term inner =
            shape.Axes.Length == 1
                ? Term.True
                : Algebra.Possibly(transfer.Guard, form =>
                    form.Subterms(_ => true).Exists(part => part.Op is Op.Quotient or Op.Remainder)
                );
        transfer = transfer with
        {
            Guard = Term.And(
                inner,
                new DivisionCanceller(claim => tests.Holds(claim, place.Given(inner))).Apply(transfer.Guard)
            ),
        };
        Term variable = transfer.Variables[0];
        Term? division = transfer
            .Guard.Subterms(each => each.Id >= variable.Id)
            .OrderBy(part => part.Id)
            .FirstOrDefault(part =>
                part.Op is Op.Quotient or Op.Remainder
                && part.Args[1].Min > 0
                && !transfer.Variables.Any(part.Args[1].Mentions)
                && !part.Has(Traits.Unknown)
                && Algebra.Line(part.Args[0], variable) is ({ IsInt: true, Value: 1 or -1 }, _)
            );
        if (
            division is { Args: [_, var divisor] }
            && shape.Axes.Length == 1
            && variable.Symbol.Name != "j"
            && transfer.Variables.Length + place.Loops.Count < ProtocolLimits.MostNestedCounters
        )
        {
            // The low digits of a power that may lie far beyond N would make a loop that is empty nearly all the way.
            if (
                BitLemmas.IsPower(divisor)
                && !transfer.Guard.Mentions(variable % divisor)
                && !tests.Holds(Term.AtMost(divisor, shape.Size), place)
            )
            {
                return tests.HandOutwards(null);
            }

            (Term low, Term high) = (
                OpenLoop.NewCounter("j", divisor.IsInt ? divisor.Value - 1 : int.MaxValue),
                OpenLoop.NewCounter("k")
            );
            Transfer split = transfer.Bind(variable, (divisor * high) + low);
            split = split with
            {
                Variables = [low, high, .. split.Variables],
                Guard = Term.And(split.Guard, Term.Less(low, divisor)),
            };
            return Range(
                [split with { Variables = split.Variables[1..] }],
                new OpenLoop(low, "j"),
                0,
                divisor - 1,
                Term.True,
                place
            );
        }

        return Range(
            [transfer with { Variables = transfer.Variables[1..] }],
            OpenLoop.Of(transfer, variable),
            0,
            null,
            Term.True,
            place
        );
    }

    // A clock that runs over the ranks of a grid is a loop for each axis.
    private Rounds? ByAxes(Rounds rounds, ProtocolPlace place)
    {
        static bool IsMixed(Term clock, Transfer transfer) => transfer.Variables.Count(clock.Mentions) > 1;

        if (
            rounds.Loop is not null
            || shape.Axes.Length == 1
            || !rounds.Transfers.All(each => IsMixed(each.Clock[0], each))
        )
        {
            return null;
        }

        Transfer Split(Transfer transfer)
        {
            ProtocolPlace inside = place.Given(transfer.Guard);
            var division = new DivisionCanceller(claim => tests.Holds(claim, inside));
            (Term outer, ImmutableArray<Term> clocks) = (transfer.Clock[0], transfer.Clock[1..]);
            foreach (Term side in shape.Axes.Skip(1).Reverse())
            {
                (outer, clocks) = (
                    tests.Chosen(division.Apply(outer / side), inside),
                    clocks.Insert(0, tests.Chosen(division.Apply(outer % side), inside))
                );
            }

            return transfer with
            {
                Clock = clocks.Insert(0, outer),
            };
        }

        var split = (Rounds)rounds.Select(Split);
        return split.Transfers.Any(each => each.Clock.Take(shape.Axes.Length).Any(clock => IsMixed(clock, each)))
            ? null
            : shape.Axes.Skip(1).Aggregate(split, (inner, _) => new Rounds([inner]));
    }

    private static bool HasPowerOf(Term clock, List<Phase> body) =>
        body.SelectMany(phase => phase.Transfers)
            .Any(each =>
                each.Guard.Subterms(part => part.Id >= clock.Id)
                    .Exists(part => BitLemmas.IsPower(part) && part.Mentions(clock))
            );

    // The protocol has no name for the height of a tree, or for a rank's lowest bit. A test of those often follows from
    // the rest of the guard, or says that the sender is a multiple of twice the stride.
    private Transfer WithoutFunctions(Transfer transfer, ProtocolPlace place)
    {
        Term rest = Algebra.Possibly(transfer.Guard, form => form.Has(Traits.Function) && !form.Has(Traits.Unknown));
        if (rest == transfer.Guard)
        {
            return transfer;
        }

        IEnumerable<Term> aligned = transfer.Ranks is [var from, var to]
            ? (to - from)
                .Parts.Where(BitLemmas.IsPower)
                .Select(stride => Term.Equal(new Digits().Apply(from % (stride * 2)), 0))
            : [];
        return
            aligned
                .Prepend(Term.True)
                .Select(more => Term.And(rest, more))
                .FirstOrDefault(guard => tests.Holds(Term.Ite(guard, transfer.Guard, Term.Not(transfer.Guard)), place))
                is { } plain
            ? transfer with
            {
                Guard = plain,
            }
            : transfer;
    }

    private List<Statement>? Recursion(Rounds rounds, List<Phase> body, OpenLoop level, ProtocolPlace place)
    {
        Term runs =
            rounds.Loop is Foreach || !rounds.Trips!.IsRanked ? Term.Less(level.Variable, rounds.Trips!) : Term.True;
        ProtocolPlace inside = place.Given(runs) with { Loops = place.Loops.Add(level with { MaySplit = false }) };
        bool testsFirst =
            rounds.Again is { } again && body.TrueForAll(phase => Term.Implies(phase.Precondition, again));
        List<Statement>? statements = phases.Sequence(body, testsFirst ? inside.Given(rounds.Again!) : inside);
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
                        ? [branches.Choice(new Block([.. statements, jump]) { Remark = remark }, new Block([]))]
                        : [.. statements, branches.Choice(new Block([jump]) { Remark = remark }, new Block([]))]
                )
            ),
        ];
    }

    private List<Statement>? Range(
        List<Phase> body,
        OpenLoop level,
        Term low,
        Term? high,
        Term known,
        ProtocolPlace place
    )
    {
        Term variable = level.Variable;
        if (low == high)
        {
            return phases.Sequence(body.ConvertAll(phase => phase.Map(term => term.Replace(variable, low))), place);
        }

        // A stretch of fixed length that starts at a formula reads better counted from 0.
        if (!low.IsInt && high is not null && (high - low).IsInt && !level.IsShared)
        {
            Term moved = OpenLoop.NewCounter(level.Name);
            return Range(
                body.ConvertAll(phase => phase.Map(term => term.Replace(variable, moved + low))),
                new OpenLoop(moved, level.Name),
                0,
                high - low,
                known.Replace(variable, moved + low),
                place
            );
        }

        string name = naming.Counter(level.Name, place.Names.InScope);
        ProtocolPlace inside = place.Given(
            Algebra.All([known, Term.AtMost(low, variable), high is null ? Term.True : Term.Less(variable, high + 1)])
        );
        inside = inside with
        {
            Loops = place.Loops.Add(level),
            Names = place.Names.With(variable, new Arith.Name(name) - level.First),
        };
        Term any = Algebra.Any(body.SelectMany(phase => phase.Transfers).Select(each => each.Guard));
        List<Statement>? statements = phases.Sequence(body, inside);
        if (statements is [])
        {
            return [];
        }

        if (statements is not null && high is not null)
        {
            return
                place.Names.Write(low + level.First) is { } first && place.Names.Write(high + level.First) is { } last
                ?
                [
                    Bound(
                        new ForeachStatement(
                            name,
                            first,
                            last,
                            new Block([.. statements]) { Remark = RemarkOn(high, any) }
                        )
                    ),
                ]
                : tests.HandOutwards(null);
        }

        // The loops within may have taken care of every test, but this one still needs an end.
        if (statements is not null)
        {
            tests.Open = Algebra
                .Decisions(any)
                .Select(node => Term.AtMost(node.Args[0], node.Value))
                .FirstOrDefault(each =>
                    inside.IsSplitBy(each)
                    && level.Crossing(each) is var (slope, room)
                    && tests.Holds(Term.AtMost(slope * variable, room), inside.Given(any))
                );
        }

        // Where splitting leads to bounds that Pabble cannot say, the tests guard the statements instead.
        return Split(body, level, low, high, known, place, inside, any)
            ?? (
                tests.Open is null && high is not null && level.MaySplit
                    ? Range(body, level with { MaySplit = false }, low, high, known, place)
                    : null
            );
    }

    private List<Statement>? Split(
        List<Phase> body,
        OpenLoop level,
        Term low,
        Term? high,
        Term known,
        ProtocolPlace place,
        ProtocolPlace inside,
        Term any
    )
    {
        Term variable = level.Variable;
        if (tests.Open is not { } test || !test.Mentions(variable))
        {
            return null;
        }

        if (!inside.IsSplitBy(test))
        {
            return tests.HandOutwards(null);
        }

        (Term slope, Term room) = level.Crossing(test) ?? (1, low);
        Term below = Term.AtMost(slope * variable, room);
        (bool hasLower, bool hasUpper) = (
            tests.IsPossible(Term.And(any, below), inside),
            tests.IsPossible(Algebra.Unless(any, below), inside)
        );
        if (
            tests.Floor(room, slope, place) is not { } bound
            || !tests.Ensure(
                Term.And(
                    hasLower && high is not null ? Term.AtMost(bound, high) : Term.True,
                    hasUpper ? Term.AtMost(low, bound + 1) : Term.True
                ),
                place
            )
        )
        {
            return tests.Open is not null && tests.Narrow(tests.Open)
                ? Range(body, level, low, high, known, place)
                : null;
        }

        return
            (hasLower ? Range(body, level, low, bound, Term.And(known, below), place) : []) is { } lower
            && (hasUpper ? Range(body, level, bound + 1, high, Algebra.Unless(known, below), place) : []) is { } upper
            ? [.. lower, .. upper]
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
