using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Loops;

/// <summary>
/// The variables of a loop that depend only on each other, on the counter and on what was known before it. Their value
/// in each pass is a formula, or else a function that is computed by running the recurrence.
/// </summary>
internal sealed class Recurrences(TreeFacts facts, Reasoner reasoner)
{
    private readonly Dictionary<Term, Term[]> _functions = [];

    /// <summary>The value at the head of a pass, for as many of the variables as have one.</summary>
    /// <param name="variables">
    /// Those whose next values mention nothing that the body binds, with all else closed.
    /// </param>
    /// <param name="counter">The number of the pass.</param>
    /// <param name="context">What holds wherever the loop runs.</param>
    public Dictionary<Term, Term> Solve(List<Carried> variables, Term counter, Term context)
    {
        Dictionary<Term, Term> solved = [];
        List<Carried> left = [.. variables];
        for (int i = 0; i < left.Count; i++)
        {
            Carried each = left[i];
            if (
                !left.Exists(other => other != each && each.Next.Mentions(other.Variable))
                && Formula(each, counter, context) is { } formula
            )
            {
                solved[each.Variable] = formula;
                left =
                [
                    .. left.Where(other => other != each)
                        .Select(other => other with { Next = other.Next.Replace(each.Variable, formula) }),
                ];
                i = -1;
            }
        }

        // Variables that do not read each other get functions of their own, so that the rank in one stays out of the
        // other.
        while (left.Count > 0)
        {
            List<Carried> group = [left[0]];
            for (int i = 0; i < group.Count; i++)
            {
                Carried known = group[i];
                group.AddRange([
                    .. left.Except(group)
                        .Where(each => each.Next.Mentions(known.Variable) || known.Next.Mentions(each.Variable)),
                ]);
            }

            left.RemoveAll(group.Contains);
            foreach ((Carried each, Term value) in group.Zip(Functions(group, counter)))
            {
                solved[each.Variable] = value;
            }
        }

        return solved;
    }

    // Rounding down is a shift. Rounding up is the same for the value that is one less.
    private static long? HalvingOffset(Carried each) =>
        Array.Find((long?[])[0, 1], offset =>
            each.Next == (each.Variable + offset!.Value) / 2
            || each.Next == Term.ShiftRight(each.Variable + offset.Value, 1)
        );

    // The largest parts that are the same in every pass; null if something unknown changes from pass to pass.
    private static Term[]? Parameters(List<Carried> group, Term counter)
    {
        List<Term> parameters = [];
        bool Varies(Term term)
        {
            bool varies = term.Mentions(counter) || group.Exists(each => term.Mentions(each.Variable));
            if (!varies && !term.IsGround && !parameters.Contains(term))
            {
                parameters.Add(term);
            }

            return varies;
        }

        List<Term> varying =
        [
            .. group.SelectMany(each => (Term[])[each.Initial, each.Next]).SelectMany(term => term.Subterms(Varies)),
        ];
        return
            varying.Exists(part => part.IsReal || part.Op is Op.Apply or Op.Handle)
            || parameters.Exists(part => part.Op == Op.Handle)
            ? null
            : [.. parameters];
    }

    private Term? Formula(Carried each, Term counter, Term context)
    {
        (Term variable, Term initial, Term next) = each;
        if (next == variable)
        {
            return initial;
        }

        if (!next.Mentions(variable))
        {
            return Term.Ite(Term.Equal(counter, 0), initial, next.Replace(counter, counter - 1));
        }

        if (variable.IsReal)
        {
            return null;
        }

        if (HalvingOffset(each) is { } offset && reasoner.Implies(context, Term.AtMost(offset, initial)))
        {
            return Term.ShiftRight(initial - offset, counter) + offset;
        }

        Term step = (next - variable).Cases() is { } cases ? Case.Join(cases, value => value) : next;
        return !step.Mentions(variable) && Summation.Of(step, counter, counter) is { } sum ? initial + sum : null;
    }

    private Term[] Functions(List<Carried> group, Term counter)
    {
        var key = Term.Handle(
            nameof(Recurrences),
            0,
            [.. group.SelectMany(each => (Term[])[each.Variable, each.Initial, each.Next])]
        );
        if (!_functions.TryGetValue(key, out Term[]? functions))
        {
            _functions[key] = functions =
                group.Count <= ProofLimits.MostInvariantVariables && Parameters(group, counter) is { } parameters
                    ? Define(group, counter, parameters)
                    : [];
        }

        return functions;
    }

    private Term[] Define(List<Carried> group, Term counter, Term[] parameters)
    {
        Term passes = Term.Variable(new Symbol(SymbolKind.Counter, "passes") { Min = 0 });
        Term[] formals = [.. parameters.Select(FactTemplate.Formal), passes];
        Replacement formally = FactTemplate.Abstracting(parameters, formals);

        // A function goes on past the loop's last pass, where its values may no longer fit the C type.
        Term[] wide =
        [
            .. group.Select(each =>
                each.Next is { Min: >= 0, Max: < 4 }
                && each.Variable is { Min: 0, Max: < 4 }
                && each.Next.Max <= each.Variable.Max
                    ? each.Variable
                    : Term.Variable(new Symbol(SymbolKind.Variable, $"{each.Variable}"))
            ),
        ];
        var widened = new Replacement(group.Select(each => each.Variable).Zip(wide).ToDictionary());
        List<Carried> steps =
        [
            .. group.Zip(wide, (each, variable) =>
                new Carried(variable, formally.Apply(each.Initial), widened.Apply(formally.Apply(each.Next)))
            ),
        ];
        Symbol[] symbols =
        [
            .. steps.Select(wanted =>
            {
                Carried[] all = [wanted, .. steps.Where(each => each != wanted), new(counter, 0, counter + 1)];
                var loop = new LoopSummary(
                    [.. all.Select(each => each.Variable)],
                    [.. all.Select(each => each.Initial)],
                    [.. all.Select(each => each.Next)],
                    Term.Less(counter, passes),
                    formals
                );
                return new Symbol(SymbolKind.Function, $"{wanted.Variable}")
                {
                    Min = wanted.Variable.Min,
                    Max = wanted.Variable.Max,
                    Fold = loop.Fold,
                };
            }),
        ];

        Replacement InPass(Term pass) =>
            new(
                new(
                    wide.Zip(symbols, (variable, symbol) =>
                        KeyValuePair.Create(variable, Term.Apply(symbol, [.. formals[..^1], pass]))
                    )
                )
                {
                    [counter] = pass,
                }
            );

        var invariants = new FactTemplate(formals, () =>
            LoopInvariants.Of(steps, Term.True, [], reasoner).Select(InPass(passes).Apply)
        );
        foreach ((Carried step, Symbol symbol) in steps.Zip(symbols))
        {
            var definition = new FactTemplate(formals, () =>
                [
                    Term.Equal(
                        Term.Apply(symbol, formals),
                        Term.Ite(Term.Equal(passes, 0), step.Initial, InPass(passes - 1).Apply(step.Next))
                    ),
                ]
            );

            // Each value is explained by the one before, but not without end.
            facts.Define(symbol, arguments =>
                arguments[^1] is { IsInt: false, Constant: >= 0 } or { IsInt: true, Value: <= 1 }
                    ? invariants.At(arguments).Concat(definition.At(arguments))
                    : invariants.At(arguments)
            );
        }

        return [.. symbols.Select(symbol => Term.Apply(symbol, [.. parameters, counter]))];
    }
}
