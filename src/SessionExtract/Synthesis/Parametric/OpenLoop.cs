using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>A loop that is being written.</summary>
/// <param name="Variable">Its counter, from 0.</param>
/// <param name="Name">What the counter should be called.</param>
/// <param name="First">What the counter is called at 0.</param>
internal sealed record OpenLoop(Term Variable, string Name, long First = 0)
{
    /// <summary>
    /// Whether it is a loop of the program that all its ranks go through together, so that a choice may stand in it.
    /// </summary>
    public bool IsShared { get; init; }

    /// <summary>Whether a test of its counter should split it, and not guard a statement.</summary>
    public bool MaySplit { get; init; } = true;

    public static Term NewCounter(string name, long max = int.MaxValue) =>
        Term.Variable(new Symbol(SymbolKind.Counter, name) { Min = 0, Max = max });

    /// <summary>For a loop of the program, whose name is kept only where the counter takes the same values.</summary>
    public static OpenLoop Of(Iteration loop, Term variable) =>
        loop.Index switch
        {
            { First: { IsInt: true, Value: >= 0 } } index when index.Step == Term.One => new OpenLoop(
                variable,
                index.Name,
                index.First.Value
            ),
            { Step: null } => new OpenLoop(variable, "round"),
            _ => new OpenLoop(variable, "k"),
        };

    /// <summary>For one of a transfer's variables.</summary>
    public static OpenLoop Of(Transfer transfer, Term variable) =>
        transfer.Loops.FirstOrDefault(loop => loop.Counter == variable) is { } own
            ? Of(own, variable)
            : new OpenLoop(variable, variable.Symbol.Origin == Ir.SourceSpan.None ? variable.Symbol.Name : "k");

    /// <summary>The values that a guard compares the counter with, as far as they can be written there.</summary>
    public IEnumerable<Term> Ceilings(Term guard, ProtocolPlace place) =>
        Algebra
            .Tests(guard)
            .Select(test => Crossing(test) is ({ IsInt: true, Value: 1 }, var room) ? room : null)
            .OfType<Term>()
            .Where(room => place.Names.Write(room) is not null);

    /// <summary>The test, or its opposite, as <c>Slope * counter &lt;= Room</c> with a positive slope.</summary>
    public (Term Slope, Term Room)? Crossing(Term test) =>
        Algebra.Line(test.Args[0], Variable) switch
        {
            ({ Min: > 0 } slope, var rest) => (slope, test.Value - rest),
            ({ Max: < 0 } slope, var rest) => (-slope, rest - test.Value - 1),
            _ => null,
        };
}
