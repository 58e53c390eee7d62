using System.Globalization;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Solver;

/// <summary>
/// What the solver is told about the functions that it does not interpret. Every lemma is true of C's arithmetic.
/// </summary>
internal sealed class Lemmas(SmtWriter writer)
{
    private readonly List<Term> _products = [];
    private readonly List<Term> _powers = [];
    private readonly BitLemmas _bits = new(writer);
    private readonly GridLemmas _grid = new(writer);
    private readonly HashSet<(Term Factor, long Bound)> _thresholds = [];
    private readonly List<string> _unrounded = [];

    /// <summary>
    /// Assertions that floating operations do not round. They may be false, but they help to find a model.
    /// </summary>
    public string Unrounded => string.Concat(_unrounded);

    /// <summary>States the true value of an abstracted term where its operands have the given values.</summary>
    public void Refine(Term term, Term[] operands)
    {
        Term[] args = term.Args;
        if (operands is [_, { IsInt: true } right] && writer.WithConstant(term.Op, args[0], right.Value) is { } linear)
        {
            writer.Assume($"(=> (= {Value(args[1])} {Value(right)}) (= {Value(term)} {linear}))");
            if (term.Op is Op.Product or Op.BitAnd)
            {
                writer.Assume(
                    $"(=> (= {Value(args[0])} {Value(operands[0])}) (= {Value(term)} "
                        + $"{writer.WithConstant(term.Op, args[1], operands[0].Value)}))"
                );
            }
        }
        else if (term.With(operands) is { Op: Op.Int or Op.Real } value)
        {
            string same = string.Join(' ', args.Select((arg, i) => $"(= {Value(arg)} {Value(operands[i])})"));
            writer.Assume($"(=> (and true {same}) (= {Value(term)} {Value(value)}))");
        }
    }

    /// <summary>States what is known of a term that has just been spelt as <paramref name="text"/>.</summary>
    public void Constrain(Term term, string text)
    {
        Term[] args = term.Args;
        switch (term.Op)
        {
            case Op.Rank:
                writer.Assume($"(and (<= 0 {text}) (< {text} {Value(Term.Size)}))");
                break;
            case Op.Apply
                when term.Symbol == Doubling.Count
                    && args[0] is { IsInt: true, Value: > 0 }
                    && args[1].Has(Traits.Input):
                Bound(term, text);
                for (
                    int count = 0;
                    count < long.LeadingZeroCount(args[0].Value) && args[0].Value << count >> 1 <= args[1].Max;
                    count++
                )
                {
                    writer.Assume($"(= (> {text} {count}) (>= {Value(args[1])} {args[0].Value << count}))");
                }

                break;
            case Op.Size or Op.Variable or Op.Apply:
                Bound(term, text);
                break;
            case Op.Remainder when BitLemmas.IsBit(term):
                _bits.Bit(term);
                break;
            case Op.Product:
                Multiplication(term, text);
                break;
            case Op.Quotient or Op.Remainder when !args[1].IsInt:
                Division(term, text, Value(args[0]), Value(args[1]));
                break;
            case Op.ShiftLeft when args[0] == Term.One:
                Power(term, text);
                break;
            case Op.BitAnd when !args[1].IsInt:
                Conjunction(text, args[0], args[1]);
                Conjunction(text, args[1], args[0]);
                break;
            case Op.ShiftRight when !args[1].IsInt:
                writer.Assume(
                    $"(=> (and (>= {Value(args[0])} 0) (<= 0 {Value(args[1])} 62)) (= {text} "
                        + $"{Value(args[0] / Term.ShiftLeft(1, args[1]))}))"
                );
                break;
            case (>= Op.RealAdd and <= Op.RealDivide) or Op.ToSingle:
                Rounding(term, text);
                break;
            default:
                break;
        }
    }

    /// <summary>Notes that a counter is compared with a number, which then bounds its products too.</summary>
    public void Threshold(Term counter, long bound)
    {
        if (
            counter.Op == Op.Variable
            && bound is > 1 and < int.MaxValue
            && _thresholds.Count < SolverLimits.MostRelated
            && _thresholds.Add((counter, bound))
        )
        {
            foreach (Term product in _products.ToArray())
            {
                Scaled(product, counter, bound);
            }
        }
    }

    private void Scaled(Term product, Term factor, long bound)
    {
        if (product.Args.Contains(factor))
        {
            string other = Cofactor(product, factor);
            writer.Assume(
                $"(=> (>= {other} 0) (ite (<= {Value(factor)} {bound}) (<= {Value(product)} (* {bound} {other})) "
                    + $"(>= {Value(product)} (* {bound + 1} {other}))))"
            );
        }
    }

    private void Bound(Term term, string text)
    {
        if (term.Min > long.MinValue)
        {
            writer.Assume($"(>= {text} {SmtWriter.Number(term.Min)})");
        }

        if (term.Max < long.MaxValue)
        {
            writer.Assume($"(<= {text} {SmtWriter.Number(term.Max)})");
        }
    }

    // Two multiples of one factor are as many factors apart as their multipliers: this is what divisions on a grid rest
    // on.
    private void Multiplication(Term product, string text)
    {
        for (int side = 0; side < 2; side++)
        {
            Term factor = product.Args[side];
            (string by, string times) = (Value(factor), Value(product.Args[1 - side]));
            Multiples(by, times, text);
            foreach (
                Term other in _products
                    .Take(SolverLimits.MostRelated)
                    .Where(other => other.Args.Contains(factor))
                    .ToArray()
            )
            {
                Multiples(by, $"(- {times} {Cofactor(other, factor)})", $"(- {text} {Value(other)})");
                Strides(factor, product, other);
            }
        }

        _products.Add(product);
        foreach ((Term factor, long bound) in _thresholds.ToArray())
        {
            Scaled(product, factor, bound);
        }

        foreach (
            (Term inner, Term outer) in new[] { (product.Args[0], product.Args[1]), (product.Args[1], product.Args[0]) }
        )
        {
            if (
                inner is { Op: Op.Product, Args: [{ Op: not Op.Product } a, { Op: not Op.Product } b] }
                && outer.Op != Op.Product
                && Algebra.IsOfSize(product)
            )
            {
                writer.Assume($"(= {text} {Value(a * outer * b)} {Value(b * outer * a)})");
            }
        }
    }

    private string Cofactor(Term product, Term factor) => Value(product.Args[product.Args[0] == factor ? 1 : 0]);

    // In three dimensions, or round a torus, two ranks differ by a product of sides.
    private void Strides(Term factor, Term first, Term second)
    {
        static bool IsStride(Term product) =>
            Algebra.IsOfSize(product) && Array.TrueForAll(product.Args, side => side.Op != Op.Product);
        foreach (
            Term third in _products
                .Take(SolverLimits.MostRelated)
                .Where(third => third.Args.Contains(factor) && third.Id < second.Id)
                .ToArray()
        )
        {
            if (
                new[] { first, second, third }.OrderBy(IsStride).ToArray() is [var a, var b, var stride]
                && IsStride(stride)
                && !IsStride(b)
            )
            {
                string By(string how, Func<Term, string> of) =>
                    string.Format(CultureInfo.InvariantCulture, how, of(a), of(b), of(stride));

                foreach (string how in (string[])["(+ (- {0} {1}) {2})", "(- {0} {1} {2})", "(- (+ {0} {1}) {2})"])
                {
                    Multiples(Value(factor), By(how, each => Cofactor(each, factor)), By(how, Value));
                }
            }
        }
    }

    private void Multiples(string by, string times, string product) =>
        writer.Assume(
            $"(let ((f {by}) (k {times}) (p {product})) (and (=> (= k 0) (= p 0)) (=> (= k 1) (= p f)) (=> (= k (- 1)) "
                + "(= p (- f))) (=> (and (>= f 0) (>= k 2)) (>= p (* 2 f))) (=> (and (>= f 0) (<= k (- 2))) "
                + "(<= p (* (- 2) f))) (=> (= f 1) (= p k)) (=> (and (>= f 1) (>= k 2)) (>= p (+ f f k (- 2)))) "
                + "(=> (and (>= f 1) (<= k (- 2))) (<= p (- (+ k 2) f f)))))"
        );

    private void Division(Term term, string text, string a, string b)
    {
        (Term dividend, Term divisor) = (term.Args[0], term.Args[1]);
        bool isSettled = _grid.Settles(term);
        if (term.Op == Op.Quotient)
        {
            if (!isSettled)
            {
                writer.Assume($"(=> (not (= {b} 0)) (= {a} (+ {Value(term * divisor)} {Value(dividend % divisor)})))");
            }

            writer.Assume($"(=> (>= {b} 0) (ite (>= {a} 0) (<= 0 {text} {a}) (<= {a} {text} 0)))");
            if (BitLemmas.IsPower(divisor))
            {
                _bits.Quotient(term);
            }

            return;
        }

        writer.Assume(
            $"(let ((a {a}) (b {b}) (r {text})) (=> (> b 0) (and (ite (>= a 0) (and (<= 0 r a) (< r b)) (and (<= a r "
                + "0) (< (- b) r))) (=> (< (- b) a b) (= r a)) (=> (and (<= b a) (< a (* 2 b))) (= r (- a b)))"
                + " (=> (and (<= (* 2 b) a) (< a (* 3 b))) (= r (- a (* 2 b)))))))"
        );

        if (BitLemmas.IsPower(divisor))
        {
            _bits.Remainder(term);
        }

        // Rings and bits are settled without a quotient, which would only slow them down.
        if (
            (divisor != Term.Size && !BitLemmas.IsPower(divisor))
            || Array.Exists(dividend.Parts, part => part.Op == Op.Product)
        )
        {
            Value(dividend / divisor);
        }
    }

    private void Power(Term power, string text)
    {
        string exponent = Value(power.Args[1]);
        writer.Assume($"(=> (<= 0 {exponent} 62) (and (> {text} {exponent}) (=> (= {exponent} 0) (= {text} 1))))");
        foreach (Term other in _powers.Take(SolverLimits.MostRelated))
        {
            writer.Assume(
                $"(let ((i {exponent}) (j {Value(other.Args[1])}) (p {text}) (q {Value(other)})) (=> (and (<= 0 i 62) "
                    + "(<= 0 j 62)) (and (=> (> i j) (>= p (* 2 q))) (=> (> j i) (>= q (* 2 p))) "
                    + "(=> (= i (+ j 1)) (= p (* 2 q))) (=> (= j (+ i 1)) (= q (* 2 p))))))"
            );
        }

        _powers.Add(power);
        _bits.Power(power);
    }

    private void Conjunction(string text, Term value, Term mask)
    {
        writer.Assume($"(=> (>= {Value(mask)} 0) (<= 0 {text} {Value(mask)}))");
        if (mask is { Op: Op.ShiftLeft, Args: [{ IsInt: true, Value: 1 }, var bit] })
        {
            string selected = $"(ite (= {Value(value / mask % 2)} 0) 0 {Value(mask)})";
            writer.Assume($"(=> (and (>= {Value(value)} 0) (<= 0 {Value(bit)} 62)) (= {text} {selected}))");
        }
    }

    private void Rounding(Term term, string text)
    {
        Term[] args = term.Args;
        bool scales = args[^1] is { Op: Op.Real, RealValue: not 0 } && double.IsFinite(args[^1].RealValue);
        string? exact = term.Op switch
        {
            Op.ToSingle => Value(args[0]),
            Op.RealAdd => $"(+ {Value(args[0])} {Value(args[1])})",
            Op.RealSubtract => $"(- {Value(args[0])} {Value(args[1])})",
            Op.RealMultiply when scales || (args[0].Op == Op.Real && double.IsFinite(args[0].RealValue)) =>
                $"(* {Value(args[0])} {Value(args[1])})",
            Op.RealDivide when scales => $"(/ {Value(args[0])} {Value(args[1])})",
            _ => null,
        };
        if (exact is not null)
        {
            writer.Assume(
                $"(let ((x {exact}) (r {text})) (ite (>= x 0.0) (<= (* 0.999999 x) r (* 1.000001 x)) (<= (* 1.000001 "
                    + "x) r (* 0.999999 x))))"
            );
            _unrounded.Add($"(assert (= {text} {exact}))");
        }
    }

    private string Value(Term term) => writer.Value(term);
}
