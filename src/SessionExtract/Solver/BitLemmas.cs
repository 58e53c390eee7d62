using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Solver;

/// <summary>
/// What the solver is told about divisions by a power of two. A value less its remainder is a multiple of the power,
/// and the value's bit says whether an odd one. Any two such multiples are a whole number of the lower power apart.
/// </summary>
internal sealed class BitLemmas(SmtWriter writer)
{
    private const string Definitions = """
        (define-fun apart ((d Int) (p Int) (same Bool)) Bool (ite same
          (or (= d 0) (= d (* 2 p)) (= d (* (- 2) p)) (>= d (* 4 p)) (<= d (* (- 4) p)))
          (or (= d p) (= d (- p)) (>= d (* 3 p)) (<= d (* (- 3) p)))))

        """;

    private readonly List<Multiple> _multiples = [];
    private readonly List<Term> _quotients = [];
    private readonly List<Term> _powers = [];

    public static bool IsPower(Term term) => term.Op == Op.ShiftLeft && term.Args[0] == Term.One;

    /// <summary>Whether it is <c>x / power % 2</c>, which can be spelt without the quotient.</summary>
    public static bool IsBit(Term term) =>
        term is { Op: Op.Remainder, Args: [{ Op: Op.Quotient } quotient, { IsInt: true, Value: 2 }] }
        && IsPower(quotient.Args[1]);

    public void Bit(Term bit)
    {
        (Term value, Term power) = (bit.Args[0].Args[0], bit.Args[0].Args[1]);
        writer.Assume($"(<= (ite (>= {Value(value)} 0) 0 (- 1)) {Value(bit)} 1)");
        Value(value % power);
    }

    public void Remainder(Term remainder)
    {
        (Term value, Term power) = (remainder.Args[0], remainder.Args[1]);
        var multiple = new Multiple(
            power,
            Value(power),
            Value(power.Args[1]),
            $"(- {Value(value)} {Value(remainder)})",
            $"(= {Value(value / power % 2)} 0)",
            $"(>= {Value(value)} 0)"
        );
        if (_multiples.Count == 0)
        {
            writer.Declare(Definitions);
        }

        writer.Assume($"(=> (and {multiple.Holds}) (apart {multiple.Value} {multiple.Unit} {multiple.IsEven}))");
        foreach (Multiple other in _multiples.Take(SolverLimits.MostMultiples))
        {
            if (other.Power != power)
            {
                Below(multiple, other);
                Below(other, multiple);
            }

            writer.Assume(
                $"(=> (and {multiple.Holds} {other.Holds} (= {multiple.Exponent} {other.Exponent}))"
                    + $" (apart (- {multiple.Value} {other.Value}) {multiple.Unit} (= {multiple.IsEven} "
                    + $"{other.IsEven})))"
            );
        }

        _powers.ForEach(other => Below(multiple, other));
        _multiples.Add(multiple);

        // A rank that lies one power further is best seen by that power.
        foreach (
            Term step in value.Parts.Where(part =>
                IsPower(part) && part != value && _multiples.Count < SolverLimits.MostMultiples
            )
        )
        {
            Value(value % step);
        }
    }

    public void Power(Term power)
    {
        if (_powers.Count < SolverLimits.MostMultiples)
        {
            _powers.Add(power);
            _multiples.ForEach(multiple => Below(multiple, power));
        }
    }

    public void Quotient(Term quotient)
    {
        (Term value, Term power) = (quotient.Args[0], quotient.Args[1]);
        writer.Assume(
            $"(=> (and (>= {Value(value)} 0) (<= 0 {Value(power.Args[1])} 62)) (= {Value(quotient % 2)} (mod "
                + $"{Value(quotient)} 2)))"
        );
        foreach (
            Term other in _quotients.Take(SolverLimits.MostMultiples).Where(other => other.Args[0] == value).ToArray()
        )
        {
            Halves(quotient, other);
            Halves(other, quotient);
        }

        _quotients.Add(quotient);
    }

    private void Halves(Term large, Term small) =>
        writer.Assume(
            $"(let ((i {Value(large.Args[1].Args[1])}) (j {Value(small.Args[1].Args[1])}) (a {Value(large)}) "
                + $"(b {Value(small)})) (=> (and (>= {Value(large.Args[0])} 0) (<= 0 i) (< i j 63)) "
                + "(and (>= a (* 2 b)) (=> (= j (+ i 1)) (<= a (+ b b 1))))))"
        );

    // A multiple of a higher power is an even multiple of the lower, and so is the next one.
    private void Below(Multiple low, Multiple high) =>
        writer.Assume(
            $"(=> (and {low.Holds} {high.Holds} (< {low.Exponent} {high.Exponent})) (and (apart (- {low.Value} "
                + $"{high.Value}) {low.Unit} {low.IsEven}) (apart (- {low.Value} {high.Value} {high.Unit}) "
                + $"{low.Unit} {low.IsEven})))"
        );

    private void Below(Multiple low, Term power)
    {
        if (low.Power != power)
        {
            writer.Assume(
                $"(=> (and {low.Holds} (< {low.Exponent} {Value(power.Args[1])} 63)) (apart (- {low.Value} "
                    + $"{Value(power)}) {low.Unit} {low.IsEven}))"
            );
        }
    }

    private string Value(Term term) => writer.Value(term);

    /// <summary>A multiple of a power, in SMT-LIB.</summary>
    private sealed record Multiple(
        Term Power,
        string Unit,
        string Exponent,
        string Value,
        string IsEven,
        string IsNatural
    )
    {
        public string Holds => $"{IsNatural} (<= 0 {Exponent} 62)";
    }
}
