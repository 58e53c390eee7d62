using System.Globalization;
using SessionExtract.Ir;
using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>Writes a term much as C would, for dumps, comments and messages.</summary>
internal static class TermPrinter
{
    // How tightly each form binds.
    private const int Choice = 0;
    private const int Either = 1;
    private const int Both = 2;
    private const int Bits = 3;
    private const int Relation = 4;
    private const int Additive = 5;
    private const int Multiplicative = 6;
    private const int Atom = 7;

    public static string Print(Term term) =>
        Print(term, Choice, term.Weight > 400 ? TermLimits.MostPrintedDepth - 4 : 0);

    private static string Print(Term term, int around, int depth)
    {
        (string text, int level) =
            depth > TermLimits.MostPrintedDepth && term.Args.Length > 0 ? ("…", Atom) : Spell(term, depth + 1);
        return level < around ? $"({text})" : text;
    }

    private static (string Text, int Level) Spell(Term term, int depth)
    {
        Term[] args = term.Args;
        (string, int) Infix(string symbol, int level) =>
            (
                $"{Print(args[0], Math.Max(level, Additive), depth)} {symbol} "
                    + $"{Print(args[1], Math.Max(level, Additive) + 1, depth)}",
                level
            );
        string List(IEnumerable<Term> items) =>
            string.Join(", ", items.Take(TermLimits.MostPrintedItems).Select(item => Print(item, Choice, depth)))
            + (items.Skip(TermLimits.MostPrintedItems).Any() ? ", …" : "");

        return term.Op switch
        {
            Op.Int => (term.Value.ToString(CultureInfo.InvariantCulture), Atom),
            Op.Real => (term.RealValue.ToString(CultureInfo.InvariantCulture), Atom),
            Op.Rank => ("rank", Atom),
            Op.Size => ("N", Atom),
            Op.Variable => (term.Symbol.ToString(), Atom),
            Op.Apply when term.Symbol is { Kind: SymbolKind.Function, Meaning: null } => (
                $"{term.Symbol.Name}({List(args)})",
                Atom
            ),
            Op.Apply => (term.Symbol.ToString(), Atom),
            Op.Table when term.IsCondition => (RankSets.Condition(term), Relation),
            Op.Table => ($"{{{List(args)}}}[rank]", Atom),
            Op.Address => ($"&{term.Data}", Atom),
            Op.Handle => ($"{term.Data}#{term.Value}", Atom),
            Op.Sum => Sum(term, depth),
            Op.Product or Op.RealMultiply => Infix("*", Multiplicative),
            Op.Quotient or Op.RealDivide => Infix("/", Multiplicative),
            Op.Remainder => Infix("%", Multiplicative),
            Op.BitAnd => Infix("&", Bits),
            Op.BitOr => Infix("|", Bits),
            Op.BitXor => Infix("^", Bits),
            Op.ShiftLeft => Infix("<<", Bits),
            Op.ShiftRight => Infix(">>", Bits),
            Op.RealAdd => Infix("+", Additive),
            Op.RealSubtract => Infix("-", Additive),
            Op.RealLess when args[0].Op == Op.Real => ($"{Print(args[1], Additive, depth)} > {args[0]}", Relation),
            Op.RealLess => Infix("<", Relation),
            Op.RealEqual => Infix("==", Relation),
            Op.Wrap => ($"({((Scalar)term.Value).ToString().ToLowerInvariant()}){Print(args[0], Atom, depth)}", Atom),
            Op.ToInt => ($"(int){Print(args[0], Atom, depth)}", Atom),
            Op.ToReal or Op.ToSingle => Spell(args[0], depth),
            Op.Ite => (
                $"{Print(args[0], Either, depth)} ? {Print(args[1], Either, depth)} : {Print(args[2], Choice, depth)}",
                Choice
            ),
            Op.Select => ($"{{{List(args[2..])}}}[{Print(args[0], Choice, depth)}]", Atom),
            Op.Decision => Decision(term, depth),
            _ => throw new UnreachableException($"no spelling for {term.Op}"),
        };
    }

    private static (string, int) Sum(Term sum, int depth)
    {
        var items = sum
            .Args.Zip(sum.Coefficients, (part, weight) =>
                (
                    Negative: weight < 0,
                    Text: (weight is 1 or -1 ? "" : $"{weight}*".TrimStart('-'))
                        + Print(
                            part,
                            weight is 1 or -1 || part.Op == Op.Product ? Multiplicative : Multiplicative + 1,
                            depth
                        )
                )
            )
            .ToList();
        if (sum.Value != 0)
        {
            items.Add((sum.Value < 0, $"{sum.Value}".TrimStart('-')));
        }

        string text = string.Concat(
            items.OrderBy(item => item.Negative).Select(item => (item.Negative ? " - " : " + ") + item.Text)
        );
        return (text[1] == '+' ? text[3..] : "-" + text[3..], Additive);
    }

    // The tests of one form are read together, as intervals that each lead to one condition.
    private static (string, int) Decision(Term node, int depth)
    {
        Term form = node.Args[0];
        var spans = new List<(long Low, long High, Term Then)>();
        long low = form.Min;
        for (; node.Op == Op.Decision && node.Args[0] == form; node = node.Args[2])
        {
            spans.Add((low, node.Value, node.Args[1]));
            low = node.Value + 1;
        }

        spans.Add((low, form.Max, node));
        var cases = spans
            .Where(span => span.Then != Term.False)
            .Select(span => (Test: Interval(form, span.Low, span.High, depth), span.Then))
            .ToList();
        if (
            spans is [var below, var only, var above]
            && only.Low == only.High
            && below.Then == above.Then
            && below.Then != Term.False
        )
        {
            cases = [((Compare(form, "!=", only.Low, depth), Relation), below.Then), .. cases.Skip(1).SkipLast(1)];
        }

        // `a || (!a && b)` reads better as `a || b`.
        bool covered =
            cases.Count == 2
            && spans.TrueForAll(span => span.Then != Term.False)
            && cases.Exists(each => each.Then == Term.True);
        List<(string Text, int Level)> texts =
        [
            .. cases
                .OrderBy(each => each.Then != Term.True)
                .Select(each =>
                    each.Then == Term.True ? each.Test
                    : covered ? (Print(each.Then, Either, depth), Either)
                    : ($"{each.Test.Text} && {Print(each.Then, Both, depth)}", Both)
                ),
        ];
        return texts.Count == 1 ? texts[0] : (string.Join(" || ", texts.Select(each => each.Text)), Either);
    }

    private static (string Text, int Level) Interval(Term form, long low, long high, int depth) =>
        form.Op switch
        {
            Op.RealLess or Op.RealEqual when low == 1 => Spell(form, depth),
            Op.RealLess when form.Args[0].Op == Op.Real => (
                $"{Print(form.Args[1], Additive, depth)} <= {form.Args[0]}",
                Relation
            ),
            Op.RealLess or Op.RealEqual => (
                $"{Print(form.Args[0], Additive, depth)} {(form.Op == Op.RealLess ? ">=" : "!=")} "
                    + $"{Print(form.Args[1], Additive, depth)}",
                Relation
            ),
            Op.Apply when form is { Min: 0, Max: 1 } => low == 1
                ? Spell(form, depth)
                : ($"!({Spell(form, depth).Text})", Atom),
            _ when low == high => (Compare(form, "==", low, depth), Relation),
            _ when low == form.Min => (Compare(form, "<=", high, depth), Relation),
            _ when high == form.Max => (Compare(form, ">=", low, depth), Relation),
            _ => ($"{Compare(form, ">=", low, depth)} && {Compare(form, "<=", high, depth)}", Both),
        };

    private static string Compare(Term form, string relation, long bound, int depth)
    {
        Term right = Term.Int(bound);
        Term left = form;
        foreach (Term part in form.Parts.Where(part => form.CoefficientOf(part) < 0))
        {
            (left, right) = (left - (part * form.CoefficientOf(part)), right - (part * form.CoefficientOf(part)));
        }

        (relation, right) = (relation, right.IsInt, bound) switch
        {
            ("<=", false, -1) => ("<", right + 1),
            (">=", false, 1) => (">", right - 1),
            _ => (relation, right),
        };
        return $"{Print(left, Additive, depth)} {relation} {Print(right, Additive, depth)}";
    }
}
