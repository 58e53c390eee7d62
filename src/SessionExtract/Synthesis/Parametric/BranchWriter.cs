using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>Writes conditions: as a choice if they depend on data, and else as a loop of one pass or none.</summary>
internal sealed class BranchWriter(ProtocolNames naming, RoleShape shape)
{
    private const string GuardCounter = "once";

    // Branches must differ in their first statement, so what they start with in common comes before the choice.
    public List<Statement> Choice(Term test, List<Statement> then, List<Statement> otherwise)
    {
        int common = then.Zip(otherwise, IsSame).TakeWhile(same => same).Count();
        if (common == then.Count && common == otherwise.Count)
        {
            return then;
        }

        if (common == then.Count)
        {
            (then, otherwise, test) = (otherwise, then, Term.Not(test));
        }

        return
        [
            .. then[..common],
            Choice(
                new Block([.. then[common..]]) { Remark = naming.Condition([test]) },
                new Block([.. otherwise[common..]])
            ),
        ];
    }

    public ChoiceStatement Choice(Block then, Block otherwise) =>
        new(RoleReference.At(ProtocolNames.Role, shape.Axes.Select(_ => (Arith)0)), [then, otherwise]);

    /// <summary>Whether it is a loop that only stands for a condition.</summary>
    public static bool IsGuard(Statement statement) =>
        statement is ForeachStatement loop && loop.Counter.StartsWith(GuardCounter, StringComparison.Ordinal);

    public List<Statement>? Guarded(Term test, List<Statement> body, ProtocolPlace place)
    {
        if (body.Count == 0 || place.Names.Once(test) is not var (low, high))
        {
            return body.Count == 0 ? body : null;
        }

        string name = naming.Counter(
            GuardCounter,
            place.Names.InScope.Concat(
                new Block([.. body]).Descendants().OfType<ForeachStatement>().Select(loop => loop.Counter)
            )
        );
        return
        [
            new ForeachStatement(
                name,
                low,
                high,
                new Block([.. body]) { Remark = naming.Condition([Spoken(test, place)]) }
            ),
        ];
    }

    private static bool IsSame(Statement a, Statement b) =>
        a.Blocks.Length == b.Blocks.Length
        && (a, b) switch
        {
            (MessageStatement x, MessageStatement y) => $"{x.Signature}{x.From}{x.To}"
                == $"{y.Signature}{y.From}{y.To}",
            (ForeachStatement x, ForeachStatement y) => (x.Counter, x.Low, x.High) == (y.Counter, y.Low, y.High),
            _ => a is ChoiceStatement && b is ChoiceStatement,
        }
        && a.Blocks.Zip(b.Blocks)
            .All(pair =>
                pair.First.Statements.Length == pair.Second.Statements.Length
                && pair.First.Statements.Zip(pair.Second.Statements, IsSame).All(same => same)
            );

    private static Term Spoken(Term test, ProtocolPlace place) =>
        new Replacement(
            place
                .Loops.Where(level => place.Names.Names.ContainsKey(level.Variable))
                .ToDictionary(
                    level => level.Variable,
                    level => OpenLoop.NewCounter(place.Names.Names[level.Variable].Names().First()) - level.First
                )
        ).Apply(test);
}
