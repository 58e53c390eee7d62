using System.Globalization;
using SessionExtract.Solver;

namespace SessionExtract.Pabble;

/// <summary>Decides conditions on indices over all values of the names in scope. Conditions are SMT-LIB text.</summary>
internal sealed class IndexSolver : IDisposable
{
    public const int WidestShift = 62;

    private const int Budget = 2_000_000;

    private readonly Z3Session _z3 = new();

    public static string Equal(Arith left, Arith right) => $"(= {Encode(left)} {Encode(right)})";

    public static string AtMost(Arith left, Arith right) => $"(<= {Encode(left)} {Encode(right)})";

    public static string Within(Arith value, Arith low, Arith high) => $"(<= {Encode(low)} {Encode(value)} {Encode(high)})";

    public static string Not(string condition) => $"(not {condition})";

    public static string All(params IEnumerable<string> conditions) => $"(and true {string.Join(' ', conditions)})";

    public static string Any(params IEnumerable<string> conditions) => $"(or false {string.Join(' ', conditions)})";

    /// <summary>That the single participant <paramref name="one"/> is among <paramref name="many"/>: a range, a group or everyone.</summary>
    public static string Among(Protocol protocol, Participant one, Participant many) =>
        many.IsAll ? "true"
        : protocol.FindGroup(many.Name) is { } group ? Any(group.Members.Select(member => Among(protocol, one, member)))
        : one.Name != many.Name ? "false"
        : All(one.Subscripts.Zip(many.Subscripts, (index, range) => Within(index.Low, range.Low, range.Last)));

    public Satisfiable Possible(Scope scope, string condition) => Ask(scope, condition, []).Result;

    public bool Never(Scope scope, string condition) => Possible(scope, condition) == Satisfiable.No;

    public bool Always(Scope scope, string condition) => Never(scope, Not(condition));

    /// <summary>Small values of <paramref name="names"/> for which a possible <paramref name="condition"/> holds.</summary>
    public ImmutableDictionary<string, long> Example(Scope scope, string condition, ImmutableArray<string> names)
    {
        ImmutableDictionary<string, long>? Values(string wanted) => Ask(scope, wanted, [.. names.Select(Variable)]) is { Result: Satisfiable.Yes } answer
            ? names.ToImmutableDictionary(name => name, name => Clamped(answer.Values[Variable(name)]))
            : null;

        ImmutableDictionary<string, long> best = Values(condition) ?? [];
        foreach (string name in best.IsEmpty ? [] : names)
        {
            var variable = new Arith.Name(name);
            for (long low = 0; low < best[name];)
            {
                long middle = low + ((best[name] - low) / 2);
                ImmutableDictionary<string, long>? smaller = Values(All(condition, AtMost(variable, middle)));
                (low, best) = smaller is null ? (middle + 1, best) : (low, smaller);
            }

            condition = All(condition, Equal(variable, best[name]));
        }

        return best;
    }

    public void Dispose() => _z3.Dispose();

    private static long Clamped(string number) =>
        long.TryParse(number, CultureInfo.InvariantCulture, out long value) ? value : number[0] == '-' ? -long.MaxValue : long.MaxValue;

    // The prefix keeps a protocol's names apart from SMT-LIB's.
    private static string Variable(string name) => "v." + name;

    private static string Encode(Arith expression) => expression switch
    {
        Arith.Number number => number.Value < 0 ? $"(- {-number.Value})" : $"{number.Value}",
        Arith.Name name => Variable(name.Text),
        Arith.Binary { Operator: ArithOperator.ShiftLeft } shift => ByPower(shift.Left, shift.Right, power => $"(* a {power})"),
        Arith.Binary { Operator: ArithOperator.ShiftRight } shift => ByPower(shift.Left, shift.Right, power => $"(div a {power})"),
        Arith.Binary { Operator: ArithOperator.Multiply, Left: Arith.Binary { Operator: ArithOperator.ShiftLeft } } product
            when product.Right is not Arith.Binary { Operator: ArithOperator.ShiftLeft } => Encode(product with { Left = product.Right, Right = product.Left }),

        // With a case for each power of two, the strides of trees and butterflies stay linear.
        Arith.Binary { Right: Arith.Binary { Operator: ArithOperator.ShiftLeft, Left: Arith.Number factor } shift } binary =>
            ByPower(binary.Left, shift.Right, power => Apply(binary.Operator, "a", $"(* {Encode(factor)} {power})")),
        Arith.Binary binary => $"(let ((a {Encode(binary.Left)}) (b {Encode(binary.Right)})) {Apply(binary.Operator, "a", "b")})",
        _ => throw new UnreachableException(),
    };

    // SMT-LIB's division rounds so that the remainder is never negative; C's rounds toward zero.
    private static string Apply(ArithOperator operation, string a, string b) => operation switch
    {
        ArithOperator.Add => $"(+ {a} {b})",
        ArithOperator.Subtract => $"(- {a} {b})",
        ArithOperator.Multiply => $"(* {a} {b})",
        ArithOperator.Divide => $"(ite (>= {a} 0) (div {a} {b}) (- (div (- {a}) {b})))",
        ArithOperator.Remainder => $"(ite (>= {a} 0) (mod {a} {b}) (- (mod (- {a}) {b})))",
        _ => throw new UnreachableException(),
    };

    /// <summary>A case for each value of <paramref name="exponent"/>. <paramref name="use"/> calls the operand <c>a</c>.</summary>
    private static string ByPower(Arith operand, Arith exponent, Func<long, string> use)
    {
        string cases = string.Concat(Enumerable.Range(0, WidestShift).Select(bits => $"(ite (= b {bits}) {use(1L << bits)} "));
        return $"(let ((a {Encode(operand)}) (b {Encode(exponent)})) {cases}{use(1L << WidestShift)}{new string(')', WidestShift)})";
    }

    private Answer Ask(Scope scope, string condition, IReadOnlyList<string> wanted)
    {
        IEnumerable<string> declarations = scope.Ranges.Select(range =>
            $"(declare-const {Variable(range.Name)} Int)(assert {Within(new Arith.Name(range.Name), range.Low, range.High)})");
        return _z3.Check($"{string.Concat(declarations)}(assert {All(scope.Assumption, condition)})", wanted, Budget);
    }
}
