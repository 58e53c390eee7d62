using SessionExtract.Engine.States;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Tests.Differential;

namespace SessionExtract.Tests.Algebra;

/// <summary>However terms are folded and normalised, they keep the value that direct evaluation gives.</summary>
public class AlgebraTests
{
    private const int Size = 4;

    private static readonly Symbol s_input = new(SymbolKind.Input, "input") { Min = -1000, Max = 1000 };

    private static readonly Point[] s_points =
    [
        .. from rank in Enumerable.Range(0, Size)
        from input in new[] { -9, -2, -1, 0, 1, 2, 3, 4, 260 }
        select new Point(rank, input),
    ];

    [Fact]
    public void TablesOfTheBytesOfHandlesCanBeAdded()
    {
        using var store = TermStore.Open();
        Term[] bytes = [Term.Wrap(Term.Handle("a", 1), Scalar.U8), Term.Wrap(Term.Handle("b", 2), Scalar.U8)];

        Term sum = (Term.Table(bytes) * 256) + Term.Table(bytes);

        Assert.Equal(Term.Table(bytes) * 257, sum);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TermsKeepTheirValuesAndBounds(bool sizeIsFixed)
    {
        foreach (int seed in Seeds.Take(1500))
        {
            using var store = TermStore.Open();
            var formulas = new Formulas(new Dice(seed), sizeIsFixed);
            (Formula formula, Formula context) = (formulas.Number(3), formulas.Condition(2));
            Term given = formula.Term.Given(context.Term);
            Case[]? cases = formula.Term.Alternatives();
            foreach (Point point in s_points)
            {
                long expected = formula.Value(point);
                bool holds =
                    expected >= formula.Term.Min
                    && expected <= formula.Term.Max
                    && point.Apply(formula.Term) == Term.Int(expected)
                    && (context.Value(point) == 0 || point.Apply(given) == Term.Int(expected))
                    && (
                        cases is null
                        || (
                            Array.FindAll(cases, each => point.Apply(each.Guard) == Term.True) is [var only]
                            && point.Apply(only.Value) == Term.Int(expected)
                        )
                    );
                if (!holds)
                {
                    Assert.Fail(
                        $"seed {seed}: {formula.Term} (given {context.Term}: {given}) should be {expected} at rank "
                            + $"{point.Rank}, input {point.Input}"
                    );
                }
            }
        }
    }

    [Fact]
    public void GuardsVanishWhereBranchesJoin()
    {
        foreach (int seed in Seeds.Take(500))
        {
            using var store = TermStore.Open();
            var formulas = new Formulas(new Dice(seed), sizeIsFixed: seed % 2 == 0);
            (Term guard, Term test) = (formulas.Condition(2).Term, formulas.Condition(2).Term);
            Assert.Same(guard, Term.Or(Term.And(guard, test), Term.And(guard, Term.Not(test))));
        }
    }

    private sealed record Formula(Term Term, Func<Point, long> Value);

    private sealed class Point(int rank, int input)
    {
        public int Rank => rank;

        public int Input => input;

        public Term Apply(Term term) =>
            new RankSubstitution(rank, Size).Apply(term).Replace(Term.Apply(s_input), input);
    }

    private sealed class Formulas(Dice dice, bool sizeIsFixed)
    {
        public Formula Number(int depth) =>
            dice.Below(depth == 0 ? 5 : 18) switch
            {
                0 => new(
                    sizeIsFixed ? Term.Table([.. Enumerable.Range(0, Size).Select(rank => Term.Int(rank))]) : Term.Rank,
                    point => point.Rank
                ),
                1 => new(sizeIsFixed ? Size : Term.Size, _ => Size),
                2 => new(Term.Apply(s_input), point => point.Input),
                3 or 4 when dice.Between(-3, 8) is var constant => new(constant, _ => constant),
                5 or 6 => Both(depth, (a, b) => a + b, (a, b) => a + b),
                7 => Both(depth, (a, b) => a - b, (a, b) => a - b),
                8 => Both(depth, (a, b) => a * b, (a, b) => a * b, second: 0),
                9 => Both(depth, (a, b) => a / Term.BitOr(b, 1), (a, b) => a / (b | 1)),
                10 => Both(depth, (a, b) => a % Term.Ite(Term.Truth(b), b, 2), (a, b) => a % (b == 0 ? 2 : b)),
                11 => dice.Pick(
                    Both(depth, Term.BitAnd, (a, b) => a & b),
                    Both(depth, Term.BitOr, (a, b) => a | b),
                    Both(depth, Term.BitXor, (a, b) => a ^ b)
                ),
                12 => Both(depth, (a, b) => Term.ShiftLeft(a, Term.BitAnd(b, 3)), (a, b) => a << (int)(b & 3)),
                13 => Both(depth, (a, b) => Term.ShiftRight(a, Term.BitAnd(b, 3)), (a, b) => a >> (int)(b & 3)),
                14 => Both(
                    depth,
                    (a, b) => Term.Wrap(a, Scalar.I8) + Term.Wrap(b, Scalar.U16),
                    (a, b) => (sbyte)a + (ushort)b
                ),
                15 => Both(
                    depth,
                    (a, b) => Term.Select(a, [b, 5, -1], 2),
                    (a, b) =>
                        a switch
                        {
                            0 => b,
                            1 => 5,
                            2 => -1,
                            _ => 2,
                        }
                ),
                16
                    when dice.OneIn(2)
                        && (dice.Below(16), dice.Below(3), dice.Between(1, 7)) is var (kept, shift, mask) => Both(
                    depth,
                    (a, b) =>
                        Term.BitAnd(
                            Term.ShiftRight(
                                Term.Wrap(Term.BitOr(Term.BitAnd(a, ~kept), Term.BitAnd(b, kept)), Scalar.U8),
                                shift
                            ),
                            mask
                        ),
                    (a, b) => ((byte)((a & ~kept) | (b & kept)) >> shift) & mask
                ),
                16 => Condition(depth - 1),
                _ => Choice(Condition(depth - 1), Number(depth - 1), Number(depth - 1)),
            };

        public Formula Condition(int depth) =>
            dice.Below(depth == 0 ? 3 : 5) switch
            {
                0 => Both(depth + 1, Term.Less, (a, b) => a < b ? 1 : 0),
                1 => Both(depth + 1, Term.AtMost, (a, b) => a <= b ? 1 : 0, second: 0),
                2 => Both(depth + 1, Term.Equal, (a, b) => a == b ? 1 : 0, second: 0),
                _ => Choice(Condition(depth - 1), Condition(depth - 1), Condition(depth - 1)),
            };

        private static Formula Choice(Formula test, Formula then, Formula otherwise) =>
            new(Term.Ite(test.Term, then.Term, otherwise.Term), point =>
                test.Value(point) != 0 ? then.Value(point) : otherwise.Value(point)
            );

        private Formula Both(
            int depth,
            Func<Term, Term, Term> build,
            Func<long, long, long> compute,
            int? second = null
        )
        {
            (Formula a, Formula b) = (Number(depth - 1), Number(second ?? depth - 1));
            return new(build(a.Term, b.Term), point => compute(a.Value(point), b.Value(point)));
        }
    }
}
