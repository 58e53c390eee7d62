using SessionExtract.Conformance;
using SessionExtract.Pabble;
using SessionExtract.Solver;
using SessionExtract.Synthesis.Parametric;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis;

/// <summary>Writes the protocol that has N as a parameter, from the order that a proof has found.</summary>
internal static class ParametricSynthesis
{
    /// <summary>
    /// The protocol for the widest ranges of the shape's constants that include the pivot; null if Pabble cannot say
    /// it. It is about the runs whose inputs satisfy <paramref name="inputs"/>.
    /// </summary>
    public static Protocol? Run(
        string name,
        CommTree tree,
        IEnumerable<Phase> order,
        Term inputs,
        RoleShape shape,
        Reasoner reasoner
    )
    {
        var naming = new ProtocolNames(tree);
        List<Phase> phases =
        [
            .. Shown(order)
                .Select(shape.Place)
                .Select(phase => shape.Depth is { } depth ? phase.Map(new Logarithms(depth, reasoner).Apply) : phase),
        ];
        var names = new FormulaWriter(
            shape.Parameters.ToImmutableDictionary(
                each => each.Variable,
                Arith (each) => new Arith.Name(Declare(each, naming))
            )
        );
        FormulaWriter sizes = names;
        foreach (Rounds loop in phases.SelectMany(Loops))
        {
            if (loop is { Trips: { } trips, Loop: Foreach counted })
            {
                names = Count(trips, inputs, counted, names, naming, tree);
            }
        }

        var tests = new GuardTests(reasoner, shape);
        if (
            new PhaseWriter(tests, naming, shape).Write(phases, names) is not { } body
            || ConstantRanges(shape, tests.Admitted, sizes) is not { } constants
        )
        {
            return null;
        }

        // A guard may have been written before the constants were narrowed so far that it always holds.
        if (
            tests.Admitted != shape.Allowed
            && body.Descendants().Any(BranchWriter.IsGuard)
            && Run(name, tree, order, inputs, shape with { Allowed = tests.Admitted }, reasoner) is { } simpler
        )
        {
            return simpler;
        }

        // The reference toolchain takes `max` for one constant only, and only beside indices that add and subtract.
        IEnumerable<Subscript> indices = body.Descendants()
            .OfType<MessageStatement>()
            .SelectMany(message => message.From.Subscripts.Concat(message.To.Subscripts));
        bool isOpen =
            shape.Axes is [var axis]
            && sizes.Write(axis)!.IsAdditive()
            && constants[0].High == int.MaxValue / axis.Stride() - (axis.Constant > 1 ? 1 : 0)
            && indices.All(index => index.Low.IsAdditive() && index.Last.IsAdditive());
        HashSet<string> used =
        [
            .. body.Descendants()
                .OfType<ForeachStatement>()
                .SelectMany(loop => loop.Low.Names().Concat(loop.High.Names())),
            .. indices.SelectMany(index => index.Low.Names().Concat(index.Last.Names())),
        ];
        HashSet<string> mentioned =
        [
            .. used,
            .. body.Descendants().OfType<MessageStatement>().SelectMany(message => message.Length?.Names() ?? []),
        ];
        string module = Spelling.Identifier(name, "program");
        var protocol = new Protocol(
            module,
            [.. constants.Select(each => isOpen ? each with { High = null } : each), .. naming.Declarations(used)],
            module,
            [
                new RoleReference(
                    ProtocolNames.Role,
                    [.. shape.Axes.Select(each => new Subscript(0, sizes.Write(each - 1)))]
                ),
            ],
            [],
            body.Rewrite(statement =>
                [
                    statement is MessageStatement { Sets: { } set } message && !mentioned.Contains(set)
                        ? message with
                        {
                            Sets = null,
                        }
                        : statement,
                ]
            )
        )
        {
            Comments = [.. Caveats(shape, body)],
        };

        // The writer knows what an input's constant stands for. A reader lets it take any value, which an index or a
        // shift may not bear.
        HashSet<string> free = [.. naming.Declarations(used).Select(each => each.Name)];
        Arith[] formulas = [.. indices.SelectMany(index => new[] { index.Low, index.Last })];
        bool isAtRisk =
            free.Overlaps(formulas.SelectMany(each => each.Names()))
            || (
                free.Count > 0
                && formulas
                    .Concat(
                        body.Descendants().OfType<ForeachStatement>().SelectMany(loop => new[] { loop.Low, loop.High })
                    )
                    .SelectMany(each => each.Parts())
                    .Any(part => part is Arith.Infix { Operator: ArithOperator.ShiftLeft or ArithOperator.ShiftRight })
            );
        return isAtRisk && WellFormedness.Check(protocol).Any(problem => problem.Certain) ? null : protocol;
    }

    private static IEnumerable<string> Caveats(RoleShape shape, Block body)
    {
        if (shape.Parameters.Length > 1)
        {
            yield return "For each N the program takes one of these shapes; ranks count row by row.";
        }

        if (body.Descendants().Any(statement => statement is ChoiceStatement))
        {
            yield return "The choices depend on data, and may admit more runs than the program has.";
        }
    }

    private static string Declare(SizeParameter parameter, ProtocolNames naming) =>
        parameter.Variable.Symbol.Name is var name && name == ProtocolNames.Size ? name : naming.Fresh(name);

    private static IEnumerable<Phase> Shown(IEnumerable<Phase> phases) =>
        phases
            .Select(phase =>
                phase is Rounds rounds
                    ? rounds with
                    {
                        Body = [.. Shown(rounds.Body)],
                        Fallback = Shown(rounds.Fallback is { } other ? [other] : []).FirstOrDefault(),
                    }
                    : phase
            )
            .Where(phase =>
                phase
                    is Rounds { Body.IsEmpty: false }
                        or Transfer { Node: Post }
                        or Transfer { Dialogues.IsEmpty: false }
                || (phase is Transfer { Node: Trees.Collective node } && History.IsShown(node))
            );

    private static IEnumerable<Rounds> Loops(Phase phase) =>
        phase is Rounds rounds ? rounds.Body.SelectMany(Loops).Prepend(rounds) : [];

    // A number of passes that is unknown, but the same each time, is a constant.
    private static FormulaWriter Count(
        Term trips,
        Term inputs,
        Foreach loop,
        FormulaWriter names,
        ProtocolNames naming,
        CommTree tree
    )
    {
        if (
            !trips.Has(Traits.Unknown)
            || names.Write(trips) is not null
            || !trips.Variables().All(names.Names.ContainsKey)
        )
        {
            return names;
        }

        // A count of 0 stands for all that are too low for a pass, so an offset can be kept only if it lowers the
        // count.
        Term count =
            trips.Constant < 0 || Term.Implies(inputs, Term.AtMost(trips.Constant, trips))
                ? trips - trips.Constant
                : trips;

        // The program may have the same choice with its arms the other way round.
        Term mirror = count.Op == Op.Ite ? Term.Ite(Term.Not(count.Args[0]), count.Args[2], count.Args[1]) : count;
        var name = new Arith.Name(
            naming.Constant(
                tree.Names.ContainsKey(mirror) ? mirror : count,
                loop.Index is { } index ? $"{index.Name}_count" : "count"
            )
        );
        return names.With(count, name).With(mirror, name);
    }

    // The widest box round the pivot that the condition allows, where it tests each constant by itself or bounds it
    // below.
    private static List<Constant>? ConstantRanges(RoleShape shape, Term admitted, FormulaWriter names)
    {
        Dictionary<Term, (long Low, long High)> limits = shape.Parameters.ToDictionary(
            each => each.Variable,
            each => (each.Variable.Min, each.Variable.Max)
        );
        for (Term node = admitted; node != Term.True; )
        {
            if (node == Term.False)
            {
                return null;
            }

            Term test = Term.AtMost(node.Args[0], node.Value);
            bool holds = shape.AtPivot(test) == Term.True;
            if (Monotonicity.Of(node.Args[0]) is not { } rises)
            {
                return null;
            }

            // The test is hardest to keep in one corner, so each constant is moved towards that corner as far as it can
            // go. The side that the program keeps at 1 on two ranks goes first.
            Dictionary<Term, Term> corner = shape.Parameters.ToDictionary(
                each => each.Variable,
                each => Term.Int(each.Pivot)
            );
            foreach (
                SizeParameter each in shape
                    .Parameters.Where(each => test.Mentions(each.Variable))
                    .OrderBy(each =>
                        shape.ValueAt(each, 2) switch
                        {
                            1 => 0,
                            null => 1,
                            _ => 2,
                        }
                    )
            )
            {
                (long low, long high) = limits[each.Variable];
                (long good, long bad) = (each.Pivot, holds == rises ? high + 1 : low - 1);
                while (Math.Abs(good - bad) > 1)
                {
                    corner[each.Variable] = good + ((bad - good) / 2);
                    (good, bad) =
                        new Replacement(corner).Apply(test) == Term.Bool(holds)
                            ? (corner[each.Variable].Value, bad)
                            : (good, corner[each.Variable].Value);
                }

                corner[each.Variable] = good;
                limits[each.Variable] = holds == rises ? (low, good) : (good, high);
            }

            node = node.Args[holds ? 1 : 2];
        }

        return
        [
            .. shape.Parameters.Select(each => new Constant(
                names.Write(each.Variable)!.ToString(),
                limits[each.Variable].Low,
                limits[each.Variable].High
            )),
        ];
    }

    /// <summary>However a program works out the logarithm of a power of two, the protocol has a name for it.</summary>
    private sealed class Logarithms(Term depth, Reasoner reasoner) : Substitution
    {
        protected override Term? Rewrite(Term term) =>
            term is { Op: Op.Apply, Symbol.Kind: SymbolKind.Function, IsReal: false }
            && term.Variables().SequenceEqual([depth])
            && !term.Has(Traits.Unknown)
                ? Array.Find([depth, depth + 1], value => reasoner.Implies(Term.True, Term.Equal(term, value)))
                : null;
    }
}
