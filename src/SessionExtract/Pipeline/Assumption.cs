using System.Globalization;
using System.Text.RegularExpressions;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Pipeline;

/// <summary>
/// Reads a condition of <c>--assume</c>: an integer expression of C over N and the variables that hold inputs.
/// </summary>
internal sealed partial class Assumption(string text, Func<string, Term?> lookUp)
{
    private static readonly string[][] s_levels =
    [
        ["||"],
        ["&&"],
        ["|"],
        ["^"],
        ["&"],
        ["==", "!="],
        ["<", "<=", ">", ">="],
        ["<<", ">>"],
        ["+", "-"],
        ["*", "/", "%"],
    ];

    private readonly Queue<string> _tokens = new(Token().Matches(text).Select(match => match.Value));

    /// <summary>
    /// Makes a tree end at once, on purpose, unless the conditions on its inputs hold. Every later stage then respects
    /// them.
    /// </summary>
    public static CommTree Apply(CommTree tree, ImmutableArray<string> conditions)
    {
        Term? LookUp(string name) =>
            name == "N"
                ? tree.Size ?? Term.Size
                : tree
                    .Names.Where(each =>
                        each.Value == name && !each.Key.Has(Traits.Ranked | Traits.Variable) && !each.Key.IsReal
                    )
                    .Select(each => each.Key)
                    .MaxBy(each => each.Id);
        Term holds = conditions.Aggregate(Term.True, (all, text) => Term.And(all, new Assumption(text, LookUp).Read()));
        var stop = new Exit
        {
            Site = new CallSite(SourceSpan.None, "", null),
            Function = "",
            Kind = ExitKind.Abort,
            Status = Term.One,
        };
        return !holds.Has(Traits.Unknown)
            ? tree
            : tree with
            {
                Root = new Sequence([new When(Term.Not(holds), new Sequence([stop])), .. tree.Root.Items]),
            };
    }

    /// <summary>What the conditions say of N, whatever the inputs are.</summary>
    public static Term OfSize(ImmutableArray<string> conditions)
    {
        static Term LookUp(string name) => name == "N" ? Term.Size : Term.Apply(new Symbol(SymbolKind.Input, name));
        return conditions.Aggregate(Term.True, (all, text) =>
            Term.And(all, Algebra.Possibly(new Assumption(text, LookUp).Read(), form => form.Has(Traits.Input)))
        );
    }

    [GeneratedRegex(@"\w+|[<>=!]=|&&|\|\||<<|>>|\S")]
    private static partial Regex Token();

    private static Term Combine(string op, Term a, Term b) =>
        op switch
        {
            "||" => Term.Or(Term.Truth(a), Term.Truth(b)),
            "&&" => Term.And(Term.Truth(a), Term.Truth(b)),
            "|" => Term.BitOr(a, b),
            "^" => Term.BitXor(a, b),
            "&" => Term.BitAnd(a, b),
            "==" => Term.Equal(a, b),
            "!=" => Term.Not(Term.Equal(a, b)),
            "<" => Term.Less(a, b),
            "<=" => Term.AtMost(a, b),
            ">" => Term.Less(b, a),
            ">=" => Term.AtMost(b, a),
            "<<" => Term.ShiftLeft(a, b),
            ">>" => Term.ShiftRight(a, b),
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => a / b,
            _ => a % b,
        };

    private Term Read()
    {
        Term value = _tokens.Count > PipelineLimits.MostAssumptionTokens ? throw Problem("it is too long") : Binary(0);
        return _tokens.TryPeek(out string? rest) ? throw Problem($"'{rest}' is not expected") : Term.Truth(value);
    }

    private InputException Problem(string what) => new($"cannot assume \"{text}\": {what}");

    private Term Binary(int level)
    {
        Term left = level + 1 < s_levels.Length ? Binary(level + 1) : Unary();
        while (_tokens.TryPeek(out string? op) && s_levels[level].Contains(op))
        {
            left = Combine(_tokens.Dequeue(), left, level + 1 < s_levels.Length ? Binary(level + 1) : Unary());
        }

        return left;
    }

    private Term Unary() =>
        (_tokens.TryDequeue(out string? token) ? token : throw Problem("it ends too soon")) switch
        {
            "!" => Term.Not(Term.Truth(Unary())),
            "-" => -Unary(),
            "(" => Binary(0) is var inner && _tokens.TryDequeue(out string? close) && close == ")"
                ? inner
                : throw Problem("a ')' is missing"),
            _ when long.TryParse(token, NumberStyles.None, CultureInfo.InvariantCulture, out long number) => number,
            _ when char.IsAsciiLetter(token[0]) || token[0] == '_' => lookUp(token)
                ?? throw Problem(
                    $"'{token}' is neither N nor a variable that holds an input which is equal on all ranks"
                ),
            _ => throw Problem($"'{token}' is not expected"),
        };
}
