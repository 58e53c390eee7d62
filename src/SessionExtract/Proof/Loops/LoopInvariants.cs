using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Loops;

/// <summary>
/// Finds properties that every pass of a loop keeps. It assumes many candidates at once, and drops those that a pass
/// can break until the rest stand together. None mentions the counter.
/// </summary>
internal static class LoopInvariants
{
    /// <summary>A condition on the values that the argument picks for each variable.</summary>
    private delegate Term Property(Func<Carried, Term> valueOf);

    /// <param name="variables">Each with its value at the head of a pass, at the first, and at the next.</param>
    /// <param name="goesOn">What holds in a pass that is followed by another.</param>
    /// <param name="bounds">Values that a variable may stay below.</param>
    /// <param name="reasoner">Decides the candidates.</param>
    public static List<Term> Of(IEnumerable<Carried> variables, Term goesOn, Term[] bounds, Reasoner reasoner)
    {
        Carried[] numbers = [.. variables.Where(IsNumber).Take(ProofLimits.MostInvariantVariables)];

        // "If it held at the start" makes each candidate true there, and leaves that question to whoever uses it.
        Term At(Property property, Func<Carried, Term> valueOf) =>
            Term.Or(Term.Not(property(each => each.Initial)), property(valueOf));

        List<Term> Keep()
        {
            List<(Term Now, Term Next)> candidates =
            [
                .. Candidates(numbers, bounds)
                    .Select(property =>
                        (Now: At(property, each => each.Variable), Next: At(property, each => each.Next))
                    )
                    .Where(each => each.Now != Term.True)
                    .Distinct(),
            ];
            Term[] hypotheses;
            do
            {
                hypotheses = [goesOn, .. candidates.Select(each => each.Now)];
            } while (
                candidates.RemoveAll(each => each.Now != each.Next && !reasoner.Implies(hypotheses, each.Next)) > 0
            );

            return candidates.ConvertAll(each => each.Now);
        }

        return Budget.Try(ProofLimits.InvariantBudget, Keep) ?? [];
    }

    private static bool IsNumber(Carried each) =>
        !each.Variable.IsReal && !each.Initial.Subterms(_ => true).Exists(part => part.Op is Op.Handle or Op.Address);

    // A flag, or the choice among the few objects that a pointer may name.
    private static bool IsSelector(Carried each) => each.Variable is { Min: 0, Max: < 4 };

    private static IEnumerable<Property> Candidates(Carried[] variables, Term[] bounds)
    {
        foreach (Carried x in variables.Where(each => !IsSelector(each)))
        {
            yield return valueOf => Term.AtMost(0, valueOf(x));
            yield return valueOf => Term.AtMost(1, valueOf(x));
            yield return valueOf => Term.AtMost(valueOf(x), x.Initial);
            yield return valueOf => Term.AtMost(x.Initial, valueOf(x));
            foreach (Term bound in bounds)
            {
                yield return valueOf => Term.Less(valueOf(x), bound);
                yield return valueOf => Term.AtMost(valueOf(x), bound);
            }
        }

        foreach ((int index, Carried x) in variables.Index().Where(each => IsSelector(each.Item)))
        {
            foreach (Carried y in variables.Skip(index + 1).Where(IsSelector))
            {
                yield return valueOf => Term.Equal(valueOf(x), valueOf(y));
                yield return valueOf => Term.Not(Term.Equal(valueOf(x), valueOf(y)));
            }

            // A size stays as it was for as long as its buffer does.
            foreach (Carried y in variables.Where(each => !IsSelector(each)))
            {
                yield return valueOf =>
                    Term.Or(Term.Not(Term.Equal(valueOf(x), x.Initial)), Term.Equal(valueOf(y), y.Initial));
            }
        }
    }
}
