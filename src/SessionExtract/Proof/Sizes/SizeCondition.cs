using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Proof.Sizes;

/// <summary>A set of process counts is a condition on N. This turns it into ranges, and back.</summary>
internal static class SizeCondition
{
    public static bool Holds(Term condition, long size) => condition.Replace(Term.Size, size) == Term.True;

    public static Term Of(IEnumerable<int> sizes) => Algebra.Any(sizes.Select(size => Term.Equal(Term.Size, size)));

    public static Term Of(SizeRange range) =>
        Term.And(
            Term.And(Term.AtMost(range.From, Term.Size), Term.AtMost(Term.Size, range.To ?? int.MaxValue)),
            Term.Equal(Term.Size % range.Step, range.From % range.Step)
        );

    /// <summary>Whether it is made of N by sums, choices and divisions by constants.</summary>
    public static bool IsLinear(Term term) =>
        term.Subterms(_ => true)
            .TrueForAll(part =>
                part
                    is { Op: Op.Int or Op.Size or Op.Sum or Op.Ite or Op.Decision }
                        or { Op: Op.Quotient or Op.Remainder, Args: [_, { IsInt: true, Value: > 0 }] }
            );

    /// <summary>The divisors whose remainders may matter to a term, as their least common multiple.</summary>
    public static long Period(Term term)
    {
        Dictionary<Term, long> known = [];
        long Find(Term each)
        {
            if (!each.Has(Traits.Size) || known.ContainsKey(each))
            {
                return known.GetValueOrDefault(each, 1);
            }

            long period = each.Args.Select(Find).Aggregate(1L, Lcm);
            bool divides = each is { Op: Op.Quotient or Op.Remainder, Args: [_, { IsInt: true, Value: > 0 }] };
            return known[each] = Math.Min(
                divides ? period * Math.Min(each.Args[1].Value, int.MaxValue) : period,
                int.MaxValue
            );
        }

        return Find(term);
    }

    /// <summary>The exact ranges; null unless the condition comes down to thresholds and remainders.</summary>
    public static ImmutableArray<SizeRange>? Ranges(Term condition)
    {
        // Counts that were found one by one may still be every second, third or fourth.
        ImmutableArray<SizeRange>? plain = Ranges(condition, Period(condition));
        return
            plain is { Length: >= ProofLimits.ShortestStride } many
            && Ranges(condition, Lcm(Period(condition), 12)) is { } few
            && few.Length * 3 <= many.Length
            ? few
            : plain;
    }

    private static ImmutableArray<SizeRange>? Ranges(Term condition, long period)
    {
        if (period > ProofLimits.LongestPeriod || !IsLinear(condition))
        {
            return null;
        }

        var classes = new List<(long From, long To)>[period];
        for (long first = 1; first <= period; first++)
        {
            if ((Stretches(condition, first, period) ?? PastTheStart(condition, first, period)) is not { } stretches)
            {
                return null;
            }

            classes[first % period] = stretches;
        }

        List<SizeRange> ranges = [];
        while (classes.Any(each => each.Count > 0))
        {
            ranges.Add(TakeHighest(classes));
        }

        return [.. ranges.OrderBy(range => range.From)];
    }

    private static long Lcm(long a, long b) => Math.Min(a / Term.Gcd(a, b) * b, int.MaxValue);

    // Within one class of remainders every division is exact, which leaves a diagram on one variable.
    private static List<(long From, long To)>? Stretches(Term condition, long first, long period)
    {
        long last = (int.MaxValue - first) / period;
        Term index = Term.Variable(new Symbol(SymbolKind.Counter, "j") { Min = 0, Max = last });
        List<(long From, long To)> stretches = [];
        Term node = new ExactDivision(first + (period * index)).Apply(condition);
        for (long from = 0; from <= last; node = node.Args[2])
        {
            if (!node.IsInt && (node.Args[0] != index || !node.Args[1].IsInt))
            {
                return null;
            }

            long to = node.IsInt ? last : node.Value;
            if ((node.IsInt ? node : node.Args[1]) == Term.True)
            {
                stretches.Add((first + (period * from), first + (period * to)));
            }

            if (node.IsInt)
            {
                break;
            }

            from = to + 1;
        }

        return stretches;
    }

    // Dividends that are negative for small N round the other way, which may make too many cases.
    private static List<(long From, long To)>? PastTheStart(Term condition, long first, long period)
    {
        List<(long From, long To)>? stretches = Stretches(
            condition,
            first + (ProofLimits.IrregularPeriods * period),
            period
        );
        for (
            long size = first + ((ProofLimits.IrregularPeriods - 1) * period);
            stretches is not null && size > 0;
            size -= period
        )
        {
            if (Holds(condition, size))
            {
                stretches =
                    stretches is [var next, .. var rest] && next.From == size + period
                        ? [(size, next.To), .. rest]
                        : [(size, size), .. stretches];
            }
        }

        return stretches;
    }

    // Going down from the top finds the endless ranges whole, before their exceptions can break them up.
    private static SizeRange TakeHighest(List<(long From, long To)>[] classes)
    {
        int period = classes.Length;
        long top = classes.Where(each => each.Count > 0).Max(each => each[^1].To);
        IEnumerable<long> Heads(int step) => Enumerable.Range(0, period / step).Select(i => top - ((long)i * step));
        long Bottom(int step) =>
            step
            + Heads(step)
                .Max(head =>
                    head > 0 && classes[head % period] is [.., var last] && last.To == head ? last.From - period : head
                );
        long Count(int step) => ((top - Bottom(step)) / step) + 1;

        int step = Enumerable
            .Range(1, period)
            .Where(each => period % each == 0 && (each == 1 || Count(each) >= ProofLimits.ShortestStride))
            .MaxBy(Count);
        long bottom = Bottom(step);
        foreach (long head in Heads(step).Where(head => head >= bottom))
        {
            List<(long From, long To)> stretches = classes[head % period];
            (long from, long below) = (stretches[^1].From, head - (((head - bottom) / period) + 1) * period);
            stretches.RemoveAt(stretches.Count - 1);
            if (below >= from)
            {
                stretches.Add((from, below));
            }
        }

        return new SizeRange((int)bottom, top + step > int.MaxValue ? null : (int)top, step);
    }

    private sealed class ExactDivision(Term size) : Substitution
    {
        protected override Term? Rewrite(Term term)
        {
            if (
                term == Term.Size
                || term
                    is not { Op: Op.Quotient or Op.Remainder, Args: [var inner, { IsInt: true, Value: > 0 } divisor] }
            )
            {
                return term == Term.Size ? size : null;
            }

            return Apply(inner).Cases() is { } cases
                ? Case.Join(cases, dividend => Divide(term.Op, dividend, divisor.Value))
                : null;
        }

        private static Term Divide(Op op, Term dividend, long divisor)
        {
            if (Algebra.Multiples(dividend, divisor) is not (var times, { IsInt: true, Value: var rest }))
            {
                return Term.Compute(op, dividend, divisor);
            }

            long up = ((rest % divisor) + divisor) % divisor;
            Term floor = times + ((rest - up) / divisor);
            Term rounds = up == 0 ? Term.False : Term.Less(dividend, 0);
            return op == Op.Quotient ? Term.Ite(rounds, floor + 1, floor) : Term.Ite(rounds, up - divisor, up);
        }
    }
}
