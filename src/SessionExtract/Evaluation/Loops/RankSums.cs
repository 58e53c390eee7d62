using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Loops;

/// <summary>
/// What a loop over all ranks adds up, in a variable or from cell to cell of an array: the totals and the displacements
/// of vector collectives. A sum gets a formula if it has one, and else a symbol, which loops with the same step share.
/// </summary>
internal sealed class RankSums
{
    private readonly Dictionary<Term, Symbol> _symbols = [];

    private Term Position =>
        field ??= Term.Variable(new Symbol(SymbolKind.Counter, "position") { Min = 0, Max = int.MaxValue });

    /// <summary>Gives the sums' values at the head of a pass, and spells the pass's writes with them.</summary>
    public Dictionary<Term, Term> Solve(LoopPass pass, List<Carried> carried, Term passes)
    {
        var known = new Solved(pass);
        Term inside = Term.And(pass.Entry.Path, pass.Again);
        List<(Sweep Sweep, Term Value)> arrays =
        [
            .. pass
                .Earlier.Keys.Select(sweep => (sweep, Stored(sweep, pass, inside)!))
                .Where(each => each.Item2 is not null),
        ];
        Term? Sum(Term first, Term next, Term before, Scalar type)
        {
            if (
                next.Cases() is not { } cases
                || Case.Join(cases, each => each - before).Given(inside) is var step
                    && (!known.IsFormula(step) || step.Has(Traits.Address))
            )
            {
                return null;
            }

            Term sum = first + Below(step, pass, passes);
            return MayOverflow(first, step, type) ? Term.Wrap(sum, type) : sum;
        }

        for (int before = -1; known.Count > before; )
        {
            before = known.Count;
            foreach (
                Carried each in carried.Where(each =>
                    !each.Variable.IsReal && !known.Variables.ContainsKey(each.Variable)
                )
            )
            {
                if (
                    Sum(
                        each.Initial,
                        known.Apply(each.Next),
                        each.Variable,
                        each.Variable.Max == int.MaxValue ? Scalar.I32 : Scalar.I64
                    ) is
                    { } sum
                )
                {
                    known.Add(each.Variable, sum);
                }
            }

            foreach ((Sweep sweep, Term stored) in arrays.Where(each => !known.Cells.ContainsKey(each.Sweep)))
            {
                Term value = known.Apply(stored);
                Term last = pass.Earlier[sweep].Value(sweep.Type, sweep.Start + (sweep.Stride * (pass.Counter - 1)));
                Term Later(Term term) => term.Replace(pass.Counter, pass.Counter + 1);

                Term first = value.Replace(pass.Counter, 0);
                Term? cell =
                    known.IsFormula(value) ? value
                    : known.IsFormula(first) ? Sum(first, Later(value).Given(Later(inside)), Later(last), sweep.Type)
                    : null;
                if (cell is not null)
                {
                    known.Add(sweep, cell);
                }
            }
        }

        for (int i = 0; i < pass.Writes.Count; i++)
        {
            if (pass.Writes[i] is { Value: { } value } write)
            {
                pass.Writes[i] = write with
                {
                    Value =
                        Sweep.Of(write, pass) is { } sweep
                        && known.Cells.Keys.FirstOrDefault(each => each == sweep with { IsRanked = each.IsRanked })
                            is { } found
                            ? known.Cells[found]
                            : known.Apply(value),
                };
            }
        }

        return known.Variables;
    }

    // A sum overflows as it does in a run, if that can happen with as many processes as are simulated, whatever the
    // inputs.
    private static bool MayOverflow(Term first, Term step, Scalar type) =>
        type.Size <= sizeof(int)
        && first + (step * EvaluationLimits.MostRanksForOverflow) is var most
        && !most.Has(Traits.Unknown)
        && Term.Wrap(most, type) != most;

    // What each pass leaves in its cell; null unless all of them write it, and write nothing else in that array.
    private static Term? Stored(Sweep sweep, LoopPass pass, Term inside)
    {
        (Term value, Term covered) = (Term.Zero, Term.False);
        foreach (Write write in pass.Writes.Where(each => each.Region == sweep.Region))
        {
            if (
                Sweep.Of(write, pass) is not { } own
                || own with { IsRanked = sweep.IsRanked } != sweep
                || write.Value is null
                || sweep.Type == Scalar.Pointer
            )
            {
                return null;
            }

            Term guard = Term.Restrict(write.Path, inside);
            (value, covered) = (
                covered == Term.False ? write.Value : Term.Ite(guard, write.Value, value),
                Term.Or(covered, guard)
            );
        }

        return Term.Implies(inside, covered) ? value : null;
    }

    // The sum of a step over the passes before the current one.
    private Term Below(Term step, LoopPass pass, Term passes)
    {
        if (Summation.Of(step, pass.Counter, pass.Counter) is { } formula)
        {
            return formula;
        }

        Term Shifted(long by) => step.Replace(pass.Counter, Position - by);
        long shift = Array.Find<long>([0, 1, -1], by => _symbols.ContainsKey(Shifted(by)));
        Term own = Shifted(shift);
        if (!_symbols.TryGetValue(own, out Symbol? symbol))
        {
            Term[] parameters =
            [
                .. own.Subterms(_ => true)
                    .Where(part =>
                        part != Position
                        && (part.Op is Op.Rank or Op.Variable || (part.Op == Op.Apply && !part.Mentions(Position)))
                    ),
            ];
            _symbols[own] = symbol = new Symbol(SymbolKind.Approximation, "a sum over the ranks")
            {
                Min = own.Min >= 0 ? 0 : long.MinValue,
                Origin = pass.Shape.Span,
                Loops = pass.Imprecision.Loops,
                NeedsSize = true,
                Differs = own.IsRanked && Imprecision.Of([own]).Differs,
                Meaning = new RunningSum(Position, own, parameters),
            };
        }

        var sum = (RunningSum)symbol.Meaning!;
        if (!sum.Ends.Contains(passes + shift))
        {
            sum.Ends.Add(passes + shift);
        }

        Term shifted = Term.Apply(symbol, [.. sum.Parameters, pass.Counter + shift]);
        return shift switch
        {
            0 => shifted,
            1 => shifted - own.Replace(Position, 0),
            _ => Term.Ite(Term.Less(0, pass.Counter), shifted + step.Replace(pass.Counter, 0), 0),
        };
    }

    /// <summary>
    /// Puts formulas of the counter in the place of variables, and of what earlier passes have stored.
    /// </summary>
    private sealed class Solved(LoopPass pass) : Substitution
    {
        private readonly Dictionary<Symbol, Sweep> _sweeps = pass.Earlier.ToDictionary(
            each => each.Value.Value(each.Key.Type, 0).Symbol,
            each => each.Key
        );

        public Dictionary<Term, Term> Variables { get; } = [];

        public Dictionary<Sweep, Term> Cells { get; } = [];

        public int Count => Variables.Count + Cells.Count;

        public void Add(Term variable, Term value)
        {
            Variables[variable] = value;
            Forget();
        }

        public void Add(Sweep sweep, Term value)
        {
            Cells[sweep] = value;
            Forget();
        }

        public bool IsFormula(Term term) =>
            pass.IsFormula(term) && !term.Unknowns().Any(each => _sweeps.ContainsKey(each.Symbol));

        protected override Term? Rewrite(Term term) =>
            term.Op == Op.Apply
            && _sweeps.TryGetValue(term.Symbol, out Sweep? sweep)
            && Cells.TryGetValue(sweep, out Term? cell)
                ? cell.Replace(pass.Counter, sweep.Invert(Apply(term.Args[^1]), pass.Counter).Pass)
                : Variables.GetValueOrDefault(term);
    }
}
