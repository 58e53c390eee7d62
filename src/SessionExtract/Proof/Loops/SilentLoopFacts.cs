using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Loops;

/// <summary>What is true of the result of a loop without communication.</summary>
internal static class SilentLoopFacts
{
    /// <summary>What follows from the test alone, for a loop with one variable.</summary>
    public static IEnumerable<Term> OfTest(Term result, LoopSummary loop)
    {
        if (loop.Variables is not [var variable])
        {
            yield break;
        }

        // The test fails for the last value. A counter has passed it at the value before, and wherever else it has
        // been: of those, the value that makes a divisor 1 shows that a search for a factor has stopped by then.
        Dictionary<Term, Term> values = loop.Parameters.Zip(result.Args).ToDictionary();
        Term Again(Term value) =>
            new Digits().Apply(new Replacement(new(values) { [variable] = value }).Apply(loop.Again));

        Term first = new Replacement(values).Apply(loop.Initial[0]);
        yield return Term.Not(Again(result));
        // Where each pass tests a bit, induction says more in fewer words.
        if (loop.Next[0] == variable + 1 && !Again(variable).Subterms(_ => true).Exists(BitLemmas.IsBit))
        {
            IEnumerable<Term> units = Again(variable)
                .Subterms(_ => true)
                .Where(part => part.Op == Op.Remainder)
                .Select(part => Algebra.Root(part.Args[1] - 1, variable))
                .OfType<Term>();
            foreach (Term passed in units.Prepend(result - 1))
            {
                yield return Term.Or(Term.Not(Term.Within(passed, first, result)), Again(passed));
            }
        }
    }

    /// <summary>What follows by induction over the passes.</summary>
    public static FactTemplate ByInduction(Symbol function, LoopSummary loop, Reasoner reasoner)
    {
        Term[] formals = Array.ConvertAll(loop.Parameters, FactTemplate.Formal);
        IEnumerable<Term> Find()
        {
            Replacement formally = FactTemplate.Abstracting(loop.Parameters, formals);
            (Term wanted, Term again) = (loop.Variables[0], Term.Truth(formally.Apply(loop.Again)));
            IEnumerable<Term> facts;
            if (
                loop is { Variables.Length: 1, Initial: [{ IsInt: true, Value: 0 }] }
                && wanted.Min == 0
                && loop.Next[0] == wanted + 1
            )
            {
                var test = new LoopTest(again, wanted, Term.True, reasoner);
                facts = test.Bound == Term.True ? [] : [test.Reach()?.Reached ?? test.Bound];
            }
            else
            {
                IEnumerable<Carried> variables = loop.Variables.Select(
                    (each, i) => new Carried(each, formally.Apply(loop.Initial[i]), formally.Apply(loop.Next[i]))
                );
                facts = LoopInvariants
                    .Of(variables, again, [], reasoner)
                    .Where(fact => !loop.Variables.Skip(1).Any(fact.Mentions));
            }

            return facts.Select(fact => fact.Replace(wanted, Term.Apply(function, formals)));
        }

        return new FactTemplate(formals, Find);
    }
}
