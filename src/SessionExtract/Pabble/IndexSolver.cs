using System.Globalization;
using SessionExtract.Solver;

namespace SessionExtract.Pabble;

/// <summary>Decides conditions on indices over all values of the names in scope. Conditions are SMT-LIB text.</summary>
internal sealed class IndexSolver : IDisposable
{
    public const int WidestShift = 62;

    private const int Budget = 2_000_000;
    private const int BudgetBeforeSplitting = 20_000;
    private const int MostCases = 4200;

    private readonly Z3Session _z3 = new();

    public static string Equal(Arith left, Arith right) => $"(= {Encode(left)} {Encode(right)})";

    public static string AtMost(Arith left, Arith right) => $"(<= {Encode(left)} {Encode(right)})";

    public static string Within(Arith value, Arith low, Arith high) =>
        $"(<= {Encode(low)} {Encode(value)} {Encode(high)})";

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
        ImmutableDictionary<string, long>? Values(string wanted) =>
            Ask(scope, wanted, [.. names.Select(Variable)]) is { Result: Satisfiable.Yes } answer
                ? names.ToImmutableDictionary(name => name, name => Clamped(answer.Values[Variable(name)]))
                : null;

        ImmutableDictionary<string, long> best = Values(condition) ?? [];
        foreach (string name in best.IsEmpty ? [] : names)
        {
            var variable = new Arith.Name(name);
            for (long low = 0; low < best[name]; )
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
        long.TryParse(number, CultureInfo.InvariantCulture, out long value) ? value
        : number[0] == '-' ? -long.MaxValue
        : long.MaxValue;

    // The prefix keeps a protocol's names apart from SMT-LIB's.
    private static string Variable(string name) => "v." + name;

    private static string Encode(Arith expression) =>
        expression switch
        {
            Arith.Number number => number.Value < 0 ? $"(- {-number.Value})" : $"{number.Value}",
            Arith.Name name => Variable(name.Text),
            Arith.Binary { Operator: ArithOperator.ShiftLeft } shift => ByPower(shift.Left, shift.Right, power =>
                $"(* a {power})"
            ),
            Arith.Binary { Operator: ArithOperator.ShiftRight } shift => ByPower(shift.Left, shift.Right, power =>
                $"(div a {power})"
            ),
            Arith.Binary
            {
                Operator: ArithOperator.Multiply,
                Left: Arith.Binary { Operator: ArithOperator.ShiftLeft }
            } product when product.Right is not Arith.Binary { Operator: ArithOperator.ShiftLeft } => Encode(
                product with
                {
                    Left = product.Right,
                    Right = product.Left,
                }
            ),

            // With a case for each power of two, the strides of trees and butterflies stay linear.
            Arith.Binary
            {
                Right: Arith.Binary { Operator: ArithOperator.ShiftLeft, Left: Arith.Number factor } shift
            } binary => ByPower(binary.Left, shift.Right, power =>
                Apply(binary.Operator, "a", $"(* {Encode(factor)} {power})")
            ),
            Arith.Binary binary =>
                $"(let ((a {Encode(binary.Left)}) (b {Encode(binary.Right)})) {Apply(binary.Operator, "a", "b")})",
            _ => throw new UnreachableException(),
        };

    // SMT-LIB's division rounds so that the remainder is never negative; C's rounds toward zero.
    private static string Apply(ArithOperator operation, string a, string b) =>
        operation switch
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
        string cases = string.Concat(
            Enumerable.Range(0, WidestShift).Select(bits => $"(ite (= b {bits}) {use(1L << bits)} ")
        );
        return $"(let ((a {Encode(operand)}) (b {Encode(exponent)})) {cases}{use(1L << WidestShift)}{new string(')', WidestShift)})";
    }

    private Answer Ask(Scope scope, string condition, IReadOnlyList<string> wanted)
    {
        int casesLeft = MostCases;

        // A product with a power of two is linear once the exponent is known, so what is hard is split by a name that has few values.
        Answer Split(ImmutableDictionary<string, long> known)
        {
            string script = Script(scope, condition, known);
            (string? name, long low, long high) = scope
                .Ranges.Where(range =>
                    !known.ContainsKey(range.Name) && script.AsSpan().Count(Variable(range.Name)) > 2
                )
                .Select(range =>
                    (range.Name, Low: range.Low.Evaluate(known) ?? 0, High: range.High.Evaluate(known) ?? long.MaxValue)
                )
                .FirstOrDefault(range => (Int128)range.High - range.Low <= WidestShift);
            Answer answer = _z3.Check(script, wanted, name is null ? Budget : BudgetBeforeSplitting);
            if (
                answer.Result != Satisfiable.Unknown
                || name is null
                || (casesLeft -= (int)Math.Max(high - low + 1, 0)) < 0
            )
            {
                return answer;
            }

            for (long step = 0; step <= high - low; step++)
            {
                if ((answer = Split(known.Add(name, low + step))).Result != Satisfiable.No)
                {
                    break;
                }
            }

            return answer;
        }

        return Split([]);
    }

    private static string Script(Scope scope, string condition, ImmutableDictionary<string, long> known)
    {
        IEnumerable<string> declarations = scope.Ranges.Select(range =>
            (
                known.TryGetValue(range.Name, out long value)
                    ? $"(define-const {Variable(range.Name)} Int {Encode(value)})"
                    : $"(declare-const {Variable(range.Name)} Int)"
            ) + $"(assert {Within(new Arith.Name(range.Name), range.Low, range.High)})"
        );
        return $"{string.Concat(declarations)}(assert {All(scope.Assumption, condition)})";
    }
}
