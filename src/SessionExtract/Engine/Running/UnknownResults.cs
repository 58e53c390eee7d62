using SessionExtract.Engine.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>Names what operations deliver where its value cannot be worked out.</summary>
internal sealed class UnknownResults(CurrentRun run)
{
    private readonly Dictionary<(Node, Cell?, OutputKind), Symbol> _unknowns = [];

    // What an operation delivers where its value cannot be worked out. It is named by the rank and the pass that it
    // belongs to.
    public Term Unknown(Operation operation, Output output)
    {
        run.Script.Lifetimes.Keep(output.IsDetail ? null : operation.Line.Loop);
        return Term.Apply(SymbolOf(operation, output), [operation.Rank, .. operation.Counters]);
    }

    public ImmutableArray<Term> Unknowns(Operation operation) =>
        [.. operation.Node.Outputs.Select(output => Unknown(operation, output))];

    public Symbol SymbolOf(Operation operation, Output output)
    {
        Symbol variable = output.Variable.Symbol;
        if (!_unknowns.TryGetValue((operation.Node, output.Cell, output.Kind), out Symbol? symbol))
        {
            _unknowns[(operation.Node, output.Cell, output.Kind)] = symbol = new Symbol(
                SymbolKind.Approximation,
                $"what '{operation.Node.Function}' delivers"
            )
            {
                Min = variable.Min,
                Max = variable.Max,
                IsReal = variable.IsReal,
                Origin = operation.Node.Site.Span,
                Meaning = output.IsDetail ? SymbolMark.Idle : null,
            };
        }

        return symbol;
    }
}
