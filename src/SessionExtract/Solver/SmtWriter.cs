using System.Numerics;
using System.Text;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Solver;

/// <summary>
/// Writes one query in SMT-LIB, in linear arithmetic only. What is not linear becomes an uninterpreted function with
/// true lemmas about it, so a query may have more models than its conditions, but never fewer.
/// </summary>
internal sealed class SmtWriter
{
    private readonly StringBuilder _text = new();
    private readonly Dictionary<Term, string> _values = [];
    private readonly Dictionary<Term, string> _conditions = [];
    private readonly Dictionary<(object Meaning, string Signature), string> _functions = [];
    private readonly List<Term> _leaves = [];
    private readonly List<Term> _abstracted = [];
    private int _names;

    public SmtWriter() => Lemmas = new Lemmas(this);

    public Lemmas Lemmas { get; }

    /// <summary>The terms whose meaning the solver knows only in part.</summary>
    public IReadOnlyList<Term> Abstracted => _abstracted;

    /// <summary>The rank, N, the variables and the unknowns that were met.</summary>
    public IReadOnlyList<Term> Leaves => _leaves;

    public void Assert(Term condition) => Assume(Condition(condition));

    /// <summary>The declarations and assertions so far.</summary>
    public override string ToString() => _text.ToString();

    /// <summary>The spelling of a term's value. Whatever it needs is declared first.</summary>
    public string Value(Term term)
    {
        if (term.IsInt)
        {
            return Number(term.Value);
        }

        if (!_values.TryGetValue(term, out string? text))
        {
            _values[term] = text = Shorten(Spell(term), Sort(term));
            Lemmas.Constrain(term, text);
        }

        return text;
    }

    /// <summary>
    /// Assertions that products and divisions of variables mean just that. Z3 decides few such queries, and slowly.
    /// </summary>
    public string NonLinear() =>
        string.Concat(
            _abstracted.Select(term =>
            {
                (string a, string b) = term.Args is [var left, var right] ? (Value(left), Value(right)) : ("", "");
                string Signed(string op) =>
                    $"(=> (distinct {b} 0) (= {Value(term)} (ite (>= {a} 0) ({op} {a} {b}) (- ({op} (- {a}) {b})))))";
                return term.Op switch
                {
                    Op.Product => $"(assert (= {Value(term)} (* {a} {b})))",
                    Op.Quotient => $"(assert {Signed("div")})",
                    Op.Remainder => $"(assert {Signed("mod")})",
                    _ => "",
                };
            })
        );

    private static string Sort(Term term) => term.IsReal ? "Real" : "Int";

    public static string Number(BigInteger value) => value.Sign < 0 ? $"(- {-value})" : $"{value}";

    private static string Scaled(long factor, string text) =>
        factor == 1 ? text
        : factor == -1 ? $"(- {text})"
        : $"(* {Number(factor)} {text})";

    private static string Rational(double value)
    {
        int shift = 0;
        for (; value != Math.Floor(value); shift++)
        {
            value *= 2;
        }

        string top = value < 0 ? $"(- {new BigInteger(-value)}.0)" : $"{new BigInteger(value)}.0";
        return shift == 0 ? top : $"(/ {top} {BigInteger.One << shift}.0)";
    }

    // SMT-LIB rounds a quotient down, and C towards zero.
    private static string Truncating(string op, Term dividend, string text, long divisor)
    {
        BigInteger size = BigInteger.Abs(divisor);
        string result =
            dividend.Min >= 0
                ? $"({op} {text} {size})"
                : $"(ite (>= {text} 0) ({op} {text} {size}) (- ({op} (- {text}) {size})))";
        return divisor == 0 ? "0"
            : divisor < 0 && op == "div" ? $"(- {result})"
            : result;
    }

    // Each run of ones in the mask selects digits, which is right in two's complement too.
    private static string Masked(string text, long mask)
    {
        if (mask < 0)
        {
            return $"(- {text} {Masked(text, ~mask)})";
        }

        var sum = new StringBuilder("(+ 0 0");
        while (mask != 0)
        {
            int low = BitOperations.TrailingZeroCount(mask);
            int length = BitOperations.TrailingZeroCount(~(mask >> low));
            sum.Append(' ').Append(Scaled(1L << low, $"(mod (div {text} {1L << low}) {1UL << length})"));
            mask &= ~(long)(((1UL << length) - 1) << low);
        }

        return sum.Append(')').ToString();
    }

    public void Declare(string commands) => _text.Append(commands);

    public void Assume(string formula) => _text.Append("(assert ").Append(formula).Append(")\n");

    private string Condition(Term condition)
    {
        if (condition.IsInt)
        {
            return condition == Term.False ? "false" : "true";
        }

        if (_conditions.TryGetValue(condition, out string? text))
        {
            return text;
        }

        if (condition.Op != Op.Decision)
        {
            return $"(not (= {Value(condition)} {(condition.IsReal ? "0.0" : "0")}))";
        }

        string operands = $"{Value(condition.Args[0])} {Number(condition.Value)}";
        Lemmas.Threshold(condition.Args[0], condition.Value);
        text = (Condition(condition.Args[1]), Condition(condition.Args[2])) switch
        {
            ("true", "false") => $"(<= {operands})",
            ("false", "true") => $"(> {operands})",
            ("true", var low) => $"(or (<= {operands}) {low})",
            ("false", var low) => $"(and (> {operands}) {low})",
            (var high, "true") => $"(or (> {operands}) {high})",
            (var high, "false") => $"(and (<= {operands}) {high})",
            (var high, var low) => $"(ite (<= {operands}) {high} {low})",
        };
        return _conditions[condition] = Shorten(text, "Bool");
    }

    private string Spell(Term term)
    {
        Term[] args = term.Args;
        switch (term.Op)
        {
            case Op.Real when double.IsFinite(term.RealValue):
                return Rational(term.RealValue);
            case Op.Rank:
                return Call(term, "rank", term, []);
            case Op.Size:
                return Call(term, "N", term, []);
            case Op.Apply when term.Symbol == Compacting.Holds:
                return Value(args[0]);
            case Op.Variable or Op.Apply:
                return Call(term.Symbol, term.Symbol.ToString(), term, args);
            case Op.Real or Op.Address:
                return Call(term, term.IsReal ? "huge" : "address", term, []);
            case Op.Handle:
                return Call((term.Data, term.Value), "handle", term, args);
            case Op.Remainder when BitLemmas.IsBit(term):
                return Call(typeof(BitLemmas), "bit", term, args[0].Args);
            case Op.Table:
                return Choice(Term.Rank, args, args[^1]);
            case Op.Select:
                return Choice(args[0], args[2..], args[1]);
            case Op.Decision:
                return $"(ite {Condition(term)} 1 0)";
            case Op.Ite:
                return $"(ite {Condition(args[0])} {Value(args[1])} {Value(args[2])})";
            case Op.Sum:
                string parts = string.Join(' ', args.Select((arg, i) => Scaled(term.Coefficients[i], Value(arg))));
                return term.Value != 0 ? $"(+ {parts} {Number(term.Value)})"
                    : args.Length > 1 ? $"(+ {parts})"
                    : parts;
            case Op.Wrap:
                return $"(+ (mod (- {Value(args[0])} {Number(term.Min)}) {term.Max - term.Min + 1}) "
                    + $"{Number(term.Min)})";
            case Op.BitOr:
                return Value(args[0] + args[1] - Term.BitAnd(args[0], args[1]));
            case Op.BitXor:
                return Value(args[0] + args[1] - (Term.BitAnd(args[0], args[1]) * 2));
            case Op.ShiftLeft when args[0] != Term.One:
                return Value(args[0] * Term.ShiftLeft(1, args[1]));
            case Op.RealLess:
                return $"(ite (< {Value(args[0])} {Value(args[1])}) 1 0)";
            case Op.RealEqual:
                return $"(ite (= {Value(args[0])} {Value(args[1])}) 1 0)";
            case Op.ToReal:
                return $"(to_real {Value(args[0])})";
            case Op.ToInt:
                return $"(ite (>= {Value(args[0])} 0.0) (to_int {Value(args[0])}) (- (to_int (- {Value(args[0])}))))";
            default:
                return (args is [_, { IsInt: true } right] ? WithConstant(term.Op, args[0], right.Value) : null)
                    ?? Call(term.Op, term.Op.ToString().ToLowerInvariant(), term, args);
        }
    }

    /// <summary>The operation with a constant on its right, where that makes it linear.</summary>
    public string? WithConstant(Op op, Term left, long right) =>
        op switch
        {
            Op.Product => Scaled(right, Value(left)),
            Op.Quotient => Truncating("div", left, Value(left), right),
            Op.Remainder => Truncating("mod", left, Value(left), right),
            Op.BitAnd => Masked(Value(left), right),
            Op.ShiftRight => $"(div {Value(left)} {1UL << (int)Math.Clamp(right, 0, 63)})",
            _ => null,
        };

    private string Choice(Term index, Term[] items, Term otherwise)
    {
        string text = Value(otherwise);
        for (int i = items.Length - 1; i >= 0; i--)
        {
            if (items[i] != otherwise)
            {
                text = Shorten($"(ite (= {Value(index)} {i}) {Value(items[i])} {text})", Sort(otherwise));
            }
        }

        return text;
    }

    private string Call(object meaning, string name, Term term, Term[] args)
    {
        string signature = $"({string.Join(' ', args.Select(Sort))}) {Sort(term)}";
        if (!_functions.TryGetValue((meaning, signature), out string? function))
        {
            _functions[(meaning, signature)] = function = term.Op is Op.Rank or Op.Size ? name : Fresh(name);
            _text.Append("(declare-fun ").Append(function).Append(' ').Append(signature).Append(")\n");
        }

        if (
            term.Op is Op.Rank or Op.Size or Op.Variable
            || (term.Op == Op.Apply && term.Symbol.Kind != SymbolKind.Function)
        )
        {
            _leaves.Add(term);
        }
        else if (term.Op is not (Op.Address or Op.Handle or Op.Real))
        {
            _abstracted.Add(term);
        }

        return args.Length == 0 ? function : $"({function} {string.Join(' ', args.Select(Value))})";
    }

    private string Shorten(string text, string sort)
    {
        if (text.Length <= SolverLimits.LongestInline)
        {
            return text;
        }

        string name = Fresh("t");

        // Z3 expands a definition and flattens the result, which loses the sharing that keeps a large diagram small.
        _text.Append(
            sort == "Bool"
                ? $"(declare-const {name} Bool)\n(assert (= {name} {text}))\n"
                : $"(define-fun {name} () {sort} {text})\n"
        );
        return name;
    }

    // The number keeps a name apart from the others, and from SMT-LIB's own.
    private string Fresh(string name)
    {
        string word = string.Concat(name.Take(30).Select(c => char.IsAsciiLetterOrDigit(c) ? c : '_')).Trim('_');
        return $"{(word.Length > 0 && char.IsAsciiLetter(word[0]) ? word : "v" + word)}!{_names++}";
    }
}
