using SessionExtract.Terms;

namespace SessionExtract.Proof.Matching;

/// <summary>Guesses in which pass of its loops a partner is. A wrong guess loses the proof, and nothing else.</summary>
internal static class PassGuess
{
    /// <summary>
    /// The counters of <paramref name="other"/> on the rank that <paramref name="own"/> names, as formulas of this
    /// rank's.
    /// </summary>
    public static ImmutableArray<Term> Partner(PairingSide side, Case own, PairingSide other, Case theirs)
    {
        var twins = new Twins();
        Term There(Term term) => twins.Apply(term).Replace(twins.Apply(Term.Rank), own.Value);
        int shared = side.Step.SharedLoops(other.Step);
        Queue<Term> times = new(side.Step.Any.Passes.Skip(shared).Where(counter => !side.IsOverRanks(counter)));
        Term address = There(theirs.Value) - Term.Rank;
        Term?[] passes =
        [
            .. other.Counters.Select(
                (counter, i) => i < shared && Algebra.Root(own.Value, counter) is null ? counter : null
            ),
        ];
        int named = Enumerable
            .Range(0, passes.Length)
            .LastOrDefault(
                i => passes[i] is null && Algebra.Root(address, twins.Apply(other.Counters[i])) is not null,
                -1
            );
        for (int i = 0; i < passes.Length; i++)
        {
            Term twin = twins.Apply(other.Counters[i]);
            Term? Pinned(IEnumerable<Term> equations) =>
                equations.Select(each => Algebra.Root(each, twin)).FirstOrDefault(root => root is not null);
            passes[i] ??=
                i == named ? Algebra.Root(address, twin)
                : i < shared ? other.Counters[i]
                : times.Count == 0
                    ? Pinned([There(other.Tag) - side.Tag, .. Algebra.Equations(There(theirs.Guard))]) ?? Term.Zero
                : times.Dequeue();
        }

        return Resolve([.. other.Counters.Select(twins.Apply)], passes!);
    }

    /// <summary>
    /// The passes of a step of the same rank in which some equations can hold; elsewhere, this visit's own.
    /// </summary>
    public static ImmutableArray<Term> Solve(Visit from, ProofStep step, Func<Visit, IEnumerable<Term>> equations)
    {
        Visit open = step.Any.Map(new Twins().Apply) with { Rank = from.Rank };
        List<Term> left = [.. equations(open)];
        int shared = from.Step.SharedLoops(step);
        var passes = new Term[open.Passes.Length];
        for (int i = passes.Length - 1; i >= 0; i--)
        {
            Term twin = open.Passes[i];
            Term? equation = left.Find(each => Algebra.Root(each, twin) is not null);
            passes[i] =
                equation is not null && left.Remove(equation) ? Algebra.Root(equation, twin)!
                : i < shared ? from.Passes[i]
                : Term.Zero;
        }

        return Resolve([.. open.Passes], passes);
    }

    // One counter's formula may mention the others.
    private static ImmutableArray<Term> Resolve(Term[] twins, Term[] passes)
    {
        for (int i = 0; i < twins.Length; i++)
        {
            Term value = passes[i].Replace(twins[i], 0);
            passes = Array.ConvertAll(passes, pass => pass.Replace(twins[i], value));
        }

        return [.. passes];
    }
}
