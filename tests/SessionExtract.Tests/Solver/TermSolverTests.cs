using SessionExtract.Engine.States;
using SessionExtract.Ir;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Tests.Solver;

public sealed class TermSolverTests : IDisposable
{
    private readonly TermStore _store = TermStore.Open();
    private readonly TermSolver _solver = new();

    public void Dispose()
    {
        _solver.Dispose();
        _store.Dispose();
    }

    [Fact]
    public void NeverRefutesTheValueThatFoldingGives()
    {
        var random = new Random(1);
        Term[] inputs = [Input("a"), Input("b")];
        for (int i = 0; i < 300; i++)
        {
            var values = inputs.ToDictionary(input => input, _ => Term.Int(random.Next(-9, 10)));
            Term term = RandomTerm(random, inputs, 3);
            Term expected = new Replacement(values).Apply(term);
            Term[] conditions =
            [
                Term.Equal(term, expected),
                .. inputs.Select(input => Term.Equal(input, values[input])),
            ];
            Assert.True(
                _solver.Solve(conditions, out _) != Satisfiable.No,
                $"{term} is {expected} at {string.Join(", ", values)}"
            );
        }
    }

    [Fact]
    public void ARingClosesForEveryN()
    {
        Term back = (((Term.Rank + 1) % Term.Size) + Term.Size - 1) % Term.Size;
        Assert.Equal(Satisfiable.No, _solver.Solve([Term.Not(Term.Equal(back, Term.Rank))], out _));
    }

    [Fact]
    public void TheNeighbourOnAGridIsInTheSameRow()
    {
        Term width = Input("width");
        Term[] inside = [Term.Less(0, width), Term.Less(Term.Rank % width, width - 1)];
        Assert.Equal(
            Satisfiable.No,
            _solver.Solve([.. inside, Term.Not(Term.Equal((Term.Rank + 1) / width, Term.Rank / width))], out _)
        );
    }

    [Fact]
    public void FindsExactModelsOfProductsAndOfFloatingSums()
    {
        (Term a, Term b) = (Input("a"), Input("b"));
        Assert.Equal(
            Satisfiable.Yes,
            _solver.Solve(
                [Term.Equal(a * b, 15), Term.Less(2, a), Term.Less(a, b)],
                out IReadOnlyDictionary<Term, Term> model
            )
        );
        Assert.True(_solver.WasExact);
        Assert.Equal((3, 5), (model[a].Value, model[b].Value));

        Term x = Term.Apply(new Symbol(SymbolKind.Input, "x") { IsReal = true });
        Assert.Equal(
            Satisfiable.Yes,
            _solver.Solve([Term.RealLess(Term.Real(1), Term.RealArithmetic(Op.RealAdd, x, Term.Real(0.25)))], out model)
        );
        Assert.True(_solver.WasExact && model[x].RealValue > 0.75);
    }

    private static Term Input(string name) =>
        Term.Apply(new Symbol(SymbolKind.Input, name) { Min = int.MinValue, Max = int.MaxValue });

    private static Term RandomTerm(Random random, Term[] inputs, int depth)
    {
        if (depth == 0)
        {
            return random.Next(3) == 0 ? Term.Int(random.Next(-7, 8)) : inputs[random.Next(inputs.Length)];
        }

        (Term a, Term b) = (RandomTerm(random, inputs, depth - 1), RandomTerm(random, inputs, random.Next(depth)));
        return random.Next(11) switch
        {
            0 => a + b,
            1 => a * b,
            2 => a / b,
            3 => a % b,
            4 => Term.BitAnd(a, b),
            5 => Term.BitOr(a, b),
            6 => Term.BitXor(a, b),
            7 => Term.ShiftLeft(a, Term.BitAnd(b, 3)),
            8 => Term.ShiftRight(a, Term.BitAnd(b, 3)),
            9 => Term.Wrap(a * 37, Scalar.I8),
            _ => Term.Least(a, b),
        };
    }
}
