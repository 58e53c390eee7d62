using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Proof.Sizes;

/// <summary>The process counts at which a condition on ranks, counters and inputs can hold.</summary>
/// <param name="Witnessed">It holds at each of these, for values that are formulas of N.</param>
/// <param name="Possible">The solver has shown that it holds at no others.</param>
internal sealed record SizeProjection(Term Witnessed, Term Possible)
{
    /// <summary>
    /// Generalises each example to a family over N, until the solver finds none outside the families.
    /// </summary>
    public static SizeProjection Of(Term condition, Reasoner reasoner)
    {
        Term witnessed = Term.False;
        for (int round = 0; round < ProofLimits.MostExampleRounds; round++)
        {
            Term rest = Algebra.Unless(condition, witnessed);
            if (!reasoner.IsPossible(rest))
            {
                return new SizeProjection(witnessed, witnessed);
            }

            // Small examples keep the constants in their families small.
            Term small = Term.And(rest, Term.AtMost(Term.Size, ProofLimits.FailureBounds[^1]));
            if (
                reasoner.Example(reasoner.IsPossible(small) ? small : rest) is not { } example
                || Term.Or(witnessed, Family(condition, example)) is var wider && wider == witnessed
            )
            {
                break;
            }

            // Where a formula is too hard to generalise, stray counts that no machine has are not worth naming.
            if (
                witnessed != Term.False
                && condition.Has(Traits.Function)
                && example.GetValueOrDefault(Term.Size) is { Value: > ProofLimits.LargestConfirmed }
            )
            {
                break;
            }

            // Where the counts follow from a root or a factor of N, each example stands only for itself.
            bool isAlone =
                wider == Term.Or(witnessed, Term.Equal(Term.Size, example.GetValueOrDefault(Term.Size, Term.One)));
            witnessed = wider;
            if (
                isAlone
                && HasFunctionOfSize(condition)
                && reasoner.IsPossible(Term.And(rest, Term.Less(ProofLimits.FailureBounds[^1], Term.Size)))
            )
            {
                break;
            }
        }

        int bound = ProofLimits.FailureBounds.FirstOrDefault(
            each => !reasoner.IsPossible(Term.And(condition, Term.Less(each, Term.Size))),
            int.MaxValue
        );
        return new SizeProjection(
            witnessed,
            Term.And(Term.AtMost(Term.Size, bound), Algebra.Possibly(condition, form => !Algebra.IsOfSize(form)))
        );
    }

    private static bool HasFunctionOfSize(Term condition) =>
        condition.Subterms(each => each.Has(Traits.Size)).Exists(part => part.Op == Op.Apply && Algebra.IsOfSize(part));

    // Each value is kept as it is, or at its distance from N or from a quotient of N.
    private static Term Family(Term condition, IReadOnlyDictionary<Term, Term> example)
    {
        Term size = example.GetValueOrDefault(Term.Size, Term.One);
        List<Term> parts = condition.Subterms(_ => true);
        Term[] anchors =
        [
            0,
            Term.Size,
            .. parts.Where(part => part.Op == Op.Quotient && part.Args[1].IsInt && Algebra.IsOfSize(part)),
        ];
        List<Dictionary<Term, Term>> witnesses =
        [
            [],
        ];
        foreach (
            Term leaf in parts.Where(part => part != Term.Size && example.ContainsKey(part)).OrderBy(part => part.Op)
        )
        {
            Term value = example[leaf];
            Term[] options =
                leaf.IsReal || leaf.Op == Op.Apply || witnesses.Count * anchors.Length > ProofLimits.MostExampleForms
                    ? [value]
                    : Array.ConvertAll(anchors, anchor => anchor + value - anchor.Replace(Term.Size, size));
            witnesses =
            [
                .. witnesses.SelectMany(witness =>
                    options.Select(option => new Dictionary<Term, Term>(witness) { [leaf] = option })
                ),
            ];
        }

        Term family = Algebra.Any(
            witnesses.Select(witness =>
                Term.And(
                    Algebra.All(witness.Where(each => !each.Key.IsReal).Select(each => InRange(each.Key, each.Value))),
                    new Replacement(witness).Apply(condition)
                )
            )
        );
        Term here = Term.And(Term.Equal(Term.Size, size), Term.Bool(family.Replace(Term.Size, size) == Term.True));
        return Term.Or(here, Algebra.Certainly(new Laps().Apply(family), form => !SizeCondition.IsLinear(form)));
    }

    // The condition was folded on the understanding that each variable is within its bounds.
    private static Term InRange(Term variable, Term value) =>
        Term.And(
            Term.AtMost(variable.Min, value),
            Term.AtMost(value, variable == Term.Rank ? Term.Size - 1 : variable.Max)
        );

    /// <summary>Round a ring, a rank near either end has a plain formula, once N is large enough.</summary>
    private sealed class Laps : Substitution
    {
        protected override Term? Rewrite(Term term) =>
            term is { Op: Op.Remainder, Args: [var dividend, { Op: Op.Size }] }
            && Algebra.Multiples(Apply(dividend), Term.Size)
                is ({ IsInt: true, Value: >= 0 } laps, { IsInt: true } rest)
                ? Term.Ite(
                    Term.Less(Math.Abs(rest.Value), Term.Size),
                    rest.Value < 0 && laps.Value > 0 ? Term.Size + rest : rest,
                    term
                )
                : null;
    }
}
