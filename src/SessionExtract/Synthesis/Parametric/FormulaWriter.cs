using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>Writes terms as Pabble's expressions.</summary>
internal sealed record FormulaWriter(ImmutableDictionary<Term, Arith> Names)
{
    public IEnumerable<string> InScope => Names.Values.SelectMany(each => each.Names());

    public FormulaWriter With(Term term, Arith name) => new(Names.SetItem(term, name));

    /// <summary>Null if the term has a part without a name, or an operation that Pabble lacks.</summary>
    public Arith? Write(Term term)
    {
        WrittenSum? sum = Spell(term) is { } plain ? WrittenSum.Of(plain) : null;
        return sum?.ToArith(
            additive: sum.Terms.All(each =>
                each.Term is Arith.Name && Math.Abs(each.Factor) <= ProtocolLimits.ReadableAdditions
            )
        );
    }

    /// <summary>Bounds for a <c>foreach</c> that runs once if a condition holds, and else not at all.</summary>
    public (Arith Low, Arith High)? Once(Term condition)
    {
        if (Algebra.Tests(condition).ToArray() is [var test] && test == condition)
        {
            return Difference(test) is { } difference ? (Square(difference) is { } square ? (square, 0) : null)
                : Sides(test) is (var below, var above)
                    ? (above == Term.Zero ? Write(below)! : Exceeds(below, above), 0)
                : null;
        }

        return Indicator(condition) is { } passes ? (1, passes) : null;
    }

    private static Term? Difference(Term test) => Algebra.Equations(test).FirstOrDefault();

    private Arith? Square(Term term) =>
        Write(term) is { } root ? new Arith.Infix(ArithOperator.Multiply, root, root) : null;

    // 1 where the condition holds, and else 0.
    private Arith? Indicator(Term condition)
    {
        if (condition.IsInt)
        {
            return condition.Value;
        }

        Term test = Algebra.Tests(condition).First();
        (Arith Holds, Arith Fails)? answers =
            Difference(test) is { } difference
                ? (Square(difference) is { } square ? (1 / (square + 1), 1 - (1 / (square + 1))) : null)
            : Sides(test) is (var below, var above) ? (1 - Exceeds(below, above), Exceeds(below, above))
            : null;
        return
            answers is var (holds, fails)
            && Indicator(Term.Restrict(condition, test)) is { } then
            && Indicator(Term.Restrict(condition, Term.Not(test))) is { } otherwise
            ? (holds * then) + (fails * otherwise)
            : null;
    }

    // A test as `below <= above`, where neither is negative.
    private (Term Below, Term Above)? Sides(Term test)
    {
        Term excess = test.Args[0] - test.Value;
        Term below = excess.Parts.Aggregate(Term.Int(Math.Max(excess.Constant, 0)), (sum, part) =>
            sum + (part * Math.Max(excess.CoefficientOf(part), 0))
        );
        return Array.TrueForAll(excess.Parts, part =>
            (part.Min >= 0 || Names.ContainsKey(part)) && Write(part) is not null
        )
            ? (below, below - excess)
            : null;
    }

    // Pabble has no comparison, but (a+a)/(a+b+1) is 0 if a <= b, and else 1.
    private Arith Exceeds(Term below, Term above)
    {
        (Arith a, Arith b) = (Write(below)!, Write(above)!);
        return above == Term.Zero && below.Max <= 1 ? a : (a + a) / (a + b + 1);
    }

    private Arith? Spell(Term term)
    {
        if (term.IsInt || Names.ContainsKey(term))
        {
            return term.IsInt ? term.Value : Names[term];
        }

        ArithOperator? op = term.Op switch
        {
            Op.Product => ArithOperator.Multiply,
            Op.Quotient => ArithOperator.Divide,
            Op.Remainder => ArithOperator.Remainder,
            Op.ShiftLeft => ArithOperator.ShiftLeft,
            Op.ShiftRight => ArithOperator.ShiftRight,
            _ => null,
        };
        if (term.Has(Traits.Unknown) && Names.Keys.Where(key => (term - key).IsInt).MinBy(key => key.Id) is { } near)
        {
            return Names[near] + (term - near).Value;
        }

        if (term.Op == Op.Sum)
        {
            // Multiples come first, then counters, then constants, as people write them.
            return term
                .Args.Zip(term.Coefficients)
                .OrderBy(each => each.First.Op != Op.Product && Math.Abs(each.Second) == 1)
                .ThenBy(each => each.First.Op != Op.Variable)
                .ThenByDescending(each => each.First.Id)
                .Aggregate((Arith?)term.Value, (sum, each) =>
                    sum is not null && Spell(each.First) is { } part ? sum + (each.Second * part) : null
                );
        }

        return op is not null && Spell(term.Args[0]) is { } left && Spell(term.Args[1]) is { } right
            ? new Arith.Infix(op.Value, left, right)
            : null;
    }
}
