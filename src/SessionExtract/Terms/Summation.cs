using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>Adds up a step that changes only where the counter of a loop passes a threshold.</summary>
internal static class Summation
{
    /// <summary>
    /// The sum over the counter's values below <paramref name="passes"/>; null if it has no such form.
    /// </summary>
    public static Term? Of(Term step, Term counter, Term passes) =>
        Of(step, counter, passes, ProofLimits.MostThresholds);

    private static Term? Of(Term step, Term counter, Term passes, int thresholds)
    {
        if (!step.Mentions(counter))
        {
            return step * passes;
        }

        if (
            thresholds == 0
            || step.Subterms(each => each.Id >= counter.Id)
                .Find(each => each.Op == Op.Decision && each.Args[0].Mentions(counter))
                is not { } node
            || Algebra.Line(node.Args[0], counter) is not ({ IsInt: true, Value: 1 or -1 } slope, var rest)
        )
        {
            return null;
        }

        Term test = Term.AtMost(node.Args[0], node.Value);
        (Term early, Term change) =
            slope.Value > 0 ? (test, node.Value + 1 - rest) : (Term.Not(test), rest - node.Value);
        Term? Part(Term side, Term end) => Of(step.Given(side), counter, end, thresholds - 1);

        Term start = Term.Greatest(change, 0);
        return
            Part(early, passes) is { } before
            && Part(early, start) is { } first
            && Part(Term.Not(early), passes) is { } after
            && Part(Term.Not(early), start) is { } skipped
            ? Term.Ite(Term.Less(passes, change), before, first + after - skipped)
            : null;
    }
}
