using SessionExtract.Engine.States;
using SessionExtract.Solver;

namespace SessionExtract.Tests.Solver;

public sealed class Z3SessionTests : IDisposable
{
    private const int Budget = 1_000_000;

    private readonly Z3Session _z3 = new();

    public void Dispose() => _z3.Dispose();

    [Fact]
    public void ValuesArePlainText()
    {
        Z3Answer answer = _z3.Check(
            """
            (declare-const |a (b| Int)(declare-const r Real)(declare-const w Real)(declare-const p Bool)
            (assert (and (= (+ |a (b| 3) 0) (= (* 2 r) (- 1)) (= w 4) p))
            """,
            ["|a (b|", "r", "w", "p", "(+  w 1)"],
            Budget
        );

        Assert.Equal(Satisfiable.Yes, answer.Result);
        Assert.Equal("-3", answer.Values["|a (b|"]);
        Assert.Equal("-1/2", answer.Values["r"]);
        Assert.Equal("4", answer.Values["w"]);
        Assert.Equal("true", answer.Values["p"]);
        Assert.Equal("5", answer.Values["(+  w 1)"]);
    }

    [Fact]
    public void AQueryIsForgotten()
    {
        Assert.Equal(Satisfiable.No, _z3.Check("(declare-const x Int)(assert (< x x))", ["x"], Budget).Result);
        Assert.Equal(Satisfiable.Yes, _z3.Check("(declare-const x Int)(assert (< x 0))", [], Budget).Result);
    }

    [Fact]
    public void TheSessionOutlivesAnError()
    {
        Assert.Contains("unknown constant", _z3.Run("(assert nothing)"));
        Assert.Throws<InvalidOperationException>(() => _z3.Check("(assert (", [], Budget));
        Assert.Equal("sat", _z3.Run("(check-sat)").Trim());
    }

    [Fact]
    public void ACancellationAtAnyMomentLeavesTheAnswerUnknown() => Assert.All(Enumerable.Range(0, 20), delay =>
        {
            using var stop = new CancellationTokenSource(delay);
            using var z3 = new Z3Session(stop.Token);
            Z3Answer answer;
            while (
                (answer = z3.Check("(declare-const x Int)(assert (= x 7))", ["x"], Budget)).Result == Satisfiable.Yes
            )
            {
                Assert.Equal("7", answer.Values["x"]);
            }

            Assert.Equal(Satisfiable.Unknown, answer.Result);
        });

    [Fact]
    public void TheBudgetEndsOneQueryOnly()
    {
        IEnumerable<int> pigeons = Enumerable.Range(0, 12);
        string query =
            string.Concat(pigeons.Select(i => $"(declare-const p{i} Int)(assert (<= 1 p{i} 11))"))
            + $"(assert (distinct {string.Join(' ', pigeons.Select(i => $"p{i}"))}))";

        Assert.Equal(Satisfiable.Unknown, _z3.Check(query, ["p0"], 20_000).Result);
        Assert.Equal(Satisfiable.Unknown, _z3.Check(query, ["p0"], 1).Result);
        Assert.Equal("7", _z3.Check("(declare-const x Int)(assert (= x 7))", ["x"], 20_000).Values["x"]);
    }
}
