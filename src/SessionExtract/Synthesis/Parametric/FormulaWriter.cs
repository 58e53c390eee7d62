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

    /// <summary>
    /// Bounds for a <c>foreach</c> that runs once if a test of one form holds, and else not at all. Pabble has no
    /// comparison, but for a and b that are not negative, <c>(a+a)/(a+b+1)</c> is 0 if <c>a &lt;= b</c>, and else 1.
    /// </summary>
    public (Arith Low, Arith High)? Once(Term condition)
    {
        Term form = condition.Args[0];
        if (Algebra.Equations(condition).FirstOrDefault() is { } difference && condition == Term.Equal(difference, 0))
        {
            return Write(difference) is { } distance
                ? (new Arith.Infix(ArithOperator.Multiply, distance, distance), 0)
                : null;
        }

        Term excess = form - condition.Value;
        Term below = excess.Parts.Aggregate(Term.Int(Math.Max(excess.Constant, 0)), (sum, part) =>
            sum + (part * Math.Max(excess.CoefficientOf(part), 0))
        );
        Term above = below - excess;
        if (
            !Array.TrueForAll(excess.Parts, part => part.Min >= 0 || Names.ContainsKey(part))
            || Write(below) is not { } a
            || Write(above) is not { } b
        )
        {
            return null;
        }

        Arith exceeds = above == Term.Zero && below.Max <= 1 ? a : (a + a) / (a + b + 1);
        return condition == Term.AtMost(excess, 0) ? (above == Term.Zero ? a : exceeds, 0) : (1, exceeds);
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
