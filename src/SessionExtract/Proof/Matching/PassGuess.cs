using SessionExtract.Terms;

namespace SessionExtract.Proof.Matching;

/// <summary>Guesses in which pass of its loops a partner is. A wrong guess loses the proof, and nothing else.</summary>
internal static class PassGuess
{
    /// <summary>
    /// The counters of <paramref name="theirs"/> on the rank that <paramref name="own"/> names, as formulas of this
    /// rank's.
    /// </summary>
    public static ImmutableArray<Term> Partner(PassOrder own, PassOrder theirs)
    {
        var twins = new Twins();
        (PairingSide side, PairingSide other) = (own.Side, theirs.Side);
        Term There(Term term) => twins.Apply(term).Replace(twins.Apply(Term.Rank), own.Peer.Value);

        int shared = side.Step.SharedLoops(other.Step);
        Term address = There(theirs.Peer.Value) - Term.Rank;
        List<Term> pins = [.. Algebra.Equations(There(theirs.Peer.Guard))];
        Term tags = side.Tag.Max < 0 ? 0 : There(other.Tag) - side.Tag;
        Queue<Term> times = new(
            side.Step.Any.Passes.Skip(shared).Where(counter => !side.IsOverRanks(counter)).Select(own.Time)
        );
        bool IsCommon(int i) => i < shared && Algebra.Root(own.Peer.Value, other.Counters[i]) is null;
        int Solvable(Term equation, int except) =>
            Enumerable
                .Range(0, other.Counters.Length)
                .LastOrDefault(
                    i => i != except && !IsCommon(i) && Root(equation, twins.Apply(other.Counters[i])) is not null,
                    -1
                );

        int named = Solvable(address, -1);
        int tagged = Solvable(tags, named);
        Term Pass(Term counter, int i)
        {
            Term twin = twins.Apply(counter);
            if (i == named || i == tagged)
            {
                return Root(i == named ? address : tags, twin)!;
            }

            if (i < shared)
            {
                return theirs.Digit(counter) is null && own.Digit(counter) is null
                    ? theirs.Pass(counter, own.Time(counter), null, There)
                    : counter;
            }

            Term? digit = theirs.Digit(counter) is { } part
                ? pins.Prepend(address)
                    .Select(each => Algebra.Root(each, There(part)))
                    .FirstOrDefault(root => root is not null)
                : null;
            return times.TryDequeue(out Term? time)
                ? theirs.Pass(counter, time, digit, There)
                : pins.Select(each => Algebra.Root(each, twin)).FirstOrDefault(root => root is not null)
                    ?? theirs.Pass(counter, 0, digit, There);
        }

        return Resolve([.. other.Counters.Select(twins.Apply)], [.. other.Counters.Select(Pass)]);
    }

    /// <summary>The only value of a counter that can make the term zero, where it is a factor or an exponent.</summary>
    public static Term? Root(Term term, Term counter) =>
        Algebra.Root(term, counter)
        ?? (
            Algebra.Line(term, counter) is ({ IsInt: false } slope, var rest) ? -rest / slope
            : PowerOf(term, counter) is { } power
            && Algebra.Root(term, power) is { } value
            && Digits.Exponent(value) is { } exponent
                ? Algebra.Root(power.Args[1] - exponent, counter)
            : null
        );

    /// <summary>The power of two through which alone a sum depends on a counter.</summary>
    public static Term? PowerOf(Term sum, Term counter) =>
        Array.FindAll(sum.Parts, part => part.Mentions(counter)) is [{ Op: Op.ShiftLeft } power]
        && Digits.IsPower(power)
            ? power
            : null;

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
