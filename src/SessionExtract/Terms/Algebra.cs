using System.Numerics;
using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>Solving for a variable, and quantifying over tests, without a solver.</summary>
internal static class Algebra
{
    /// <summary>The term as <c>Base + Slope * variable</c>; null if it is not linear in the variable.</summary>
    public static (Term Slope, Term Base)? Line(Term term, Term variable)
    {
        Term rest = term.Replace(variable, 0);
        Term slope = term.Replace(variable, 1) - rest;
        return term == rest + (slope * variable) ? (slope, rest) : null;
    }

    /// <summary>The only value of the variable that can make the term zero, if there is a formula for it.</summary>
    public static Term? Root(Term term, Term variable) =>
        Line(term, variable) switch
        {
            ({ IsInt: true, Value: > 0 } slope, var rest) => -rest / slope,
            ({ IsInt: true, Value: < 0 } slope, var rest) => rest / -slope,
            _ => null,
        };

    /// <summary>The nodes of a condition's diagram, from the top.</summary>
    public static List<Term> Decisions(Term condition)
    {
        List<Term> nodes = condition.Op == Op.Decision ? [condition] : [];
        HashSet<Term> seen = [condition];
        for (int i = 0; i < nodes.Count; i++)
        {
            nodes.AddRange(nodes[i].Args[1..].Where(next => next.Op == Op.Decision && seen.Add(next)));
        }

        return nodes;
    }

    /// <summary>The tests that a condition is made of, from the top. One for equality stays whole.</summary>
    public static IEnumerable<Term> Tests(Term condition)
    {
        static bool IsEquation(Term node) =>
            node.Args[2] is { Op: Op.Decision } next
            && next.Args[0] == node.Args[0]
            && next.Value == node.Value + 1
            && next.Args[2] == node.Args[1];

        List<Term> nodes = Decisions(condition);
        return nodes
            .Except(nodes.Where(IsEquation).Select(node => node.Args[2]))
            .Select(node =>
                IsEquation(node) ? Term.Equal(node.Args[0], node.Value + 1) : Term.AtMost(node.Args[0], node.Value)
            );
    }

    /// <summary>The terms that a condition tests for being zero.</summary>
    public static IEnumerable<Term> Equations(Term condition) =>
        Decisions(condition)
            .Where(node =>
                node.Args[2] is { Op: Op.Decision } next && next.Args[0] == node.Args[0] && next.Value == node.Value + 1
            )
            .Select(node => node.Args[0] - (node.Value + 1));

    /// <summary>
    /// A weaker condition: it holds if some outcome of the tests on the chosen forms makes this one hold.
    /// </summary>
    public static Term Possibly(Term condition, Func<Term, bool> isFree) => Quantify(condition, isFree, Term.Or, []);

    /// <summary>A stronger condition: it holds if this one does whatever the tests on the chosen forms give.</summary>
    public static Term Certainly(Term condition, Func<Term, bool> isFree) => Quantify(condition, isFree, Term.And, []);

    public static Term All(IEnumerable<Term> conditions) => conditions.Aggregate(Term.True, Term.And);

    public static Term Any(IEnumerable<Term> conditions) => conditions.Aggregate(Term.False, Term.Or);

    public static Term Unless(Term condition, Term exception) => Term.Ite(exception, Term.False, condition);

    /// <summary>Whether N is all that it depends on.</summary>
    public static bool IsOfSize(Term term) =>
        !term.Has(Traits.Ranked | Traits.Variable | Traits.Unknown | Traits.Address);

    /// <summary>Splits a dividend into <c>Times * divisor + Base</c>, by its form alone.</summary>
    public static (Term Times, Term Base) Multiples(Term dividend, Term divisor)
    {
        (Term unit, long scale) =
            divisor.IsInt ? (Term.One, divisor.Value)
            : divisor is { Op: Op.Sum, Value: 0, Args: [var only] } ? (only, divisor.Coefficients[0])
            : (divisor, 1);
        (Term times, Term rest) = (Term.Zero, dividend);
        foreach (Term part in dividend.Parts)
        {
            long weight = dividend.CoefficientOf(part);
            if (scale > 0 && weight % scale == 0 && Cofactor(part, unit) is { } other)
            {
                (times, rest) = (times + (other * (weight / scale)), rest - (part * weight));
            }
        }

        return (times, rest);
    }

    /// <summary>
    /// The same condition, with each sign test of a sum of products taken apart by a factor that they share. That makes
    /// most questions about rows and columns linear.
    /// </summary>
    public static Term Factored(Term condition) => Factored(condition, []);

    /// <summary>
    /// True facts about each test of the form <c>rows * width + column</c>: that the product is at least a whole row
    /// from 0, unless it is 0.
    /// </summary>
    public static Term RowBounds(Term condition)
    {
        static Term Of(Term form, Term width)
        {
            (Term times, Term rest) = Multiples(form, width);
            long scale = times.Parts.Aggregate(Math.Abs(times.Constant), (all, part) =>
                (long)BigInteger.GreatestCommonDivisor(all, times.CoefficientOf(part))
            );
            (Term product, Term row) = (form - rest, width * scale);
            return Term.Or(
                Term.Less(width, 0),
                Term.Ite(
                    Term.Less(0, times),
                    Term.AtMost(row, product),
                    Term.Ite(Term.Less(times, 0), Term.AtMost(product, -row), Term.Equal(product, 0))
                )
            );
        }

        return All(
            from form in Decisions(condition)
                .Select(test => test.Args[0])
                .Distinct()
                .Where(form => Array.Exists(form.Parts, part => part.Op == Op.Product))
                .Take(TermLimits.MostRowBounds)
            from width in Factors(Array.Find(form.Parts, part => part.Op == Op.Product)!)
                .Distinct()
                .Where(factor => !Array.Exists(Multiples(form, factor).Base.Parts, part => part.Op == Op.Product))
                .OrderBy(factor => factor.Id)
                .Take(1)
            select Of(form, width)
        );
    }

    public static IEnumerable<Term> Factors(Term part) =>
        part.Op == Op.Product ? part.Args.SelectMany(Factors) : [part];

    private static Term Factored(Term condition, Dictionary<Term, Term> done)
    {
        if (condition.Op != Op.Decision || done.ContainsKey(condition))
        {
            return done.GetValueOrDefault(condition, condition);
        }

        Term form = condition.Args[0];
        Term test = Term.AtMost(form, condition.Value);
        if (
            condition.Value is 0 or -1
            && Array.Find(form.Parts, part => part.Op == Op.Product) is { } product
            && Factors(product).FirstOrDefault(factor => Multiples(form, factor).Base == Term.Zero) is { } shared
        )
        {
            Term rest = Multiples(form, shared).Times * (condition.Value == 0 ? 1 : -1);
            Term positive = Factored(
                Term.Or(
                    Term.And(Term.Less(0, shared), Term.Less(0, rest)),
                    Term.And(Term.Less(shared, 0), Term.Less(rest, 0))
                ),
                done
            );
            test = condition.Value == 0 ? Term.Not(positive) : positive;
        }

        return done[condition] = Term.Ite(test, Factored(condition.Args[1], done), Factored(condition.Args[2], done));
    }

    private static Term? Cofactor(Term product, Term factor) =>
        factor == Term.One ? product
        : product == factor ? Term.One
        : product.Op != Op.Product ? null
        : factor.Op == Op.Product
            ? (Cofactor(product, factor.Args[0]) is { } part ? Cofactor(part, factor.Args[1]) : null)
        : Cofactor(product.Args[0], factor) is { } left ? left * product.Args[1]
        : Cofactor(product.Args[1], factor) is { } right ? product.Args[0] * right
        : null;

    private static Term Quantify(
        Term condition,
        Func<Term, bool> isFree,
        Func<Term, Term, Term> join,
        Dictionary<Term, Term> done
    )
    {
        if (condition.Op != Op.Decision || done.ContainsKey(condition))
        {
            return done.GetValueOrDefault(condition, condition);
        }

        (Term high, Term low) = (
            Quantify(condition.Args[1], isFree, join, done),
            Quantify(condition.Args[2], isFree, join, done)
        );
        return done[condition] = isFree(condition.Args[0])
            ? join(high, low)
            : Term.Ite(Term.AtMost(condition.Args[0], condition.Value), high, low);
    }
}
