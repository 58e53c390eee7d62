using SessionExtract.Evaluation.Control;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.Pipeline;

/// <summary>Finds hints that name nothing in the program, as a misspelt one does.</summary>
internal static class UnusedHints
{
    public static IEnumerable<string> In(CProgram program, Question question)
    {
        HashSet<string> functions = [.. program.Functions.Select(function => function.Name)];
        IEnumerable<string> silent = Complaints("silent", question.SilentFunctions, functions, "function");
        return question.UniformNames.IsEmpty
            ? silent
            : silent.Concat(
                Complaints(
                    "uniform",
                    question.UniformNames,
                    [.. functions, .. Variables(program)],
                    "variable or function"
                )
            );
    }

    private static IEnumerable<string> Complaints(
        string key,
        IEnumerable<string> hinted,
        HashSet<string> known,
        string kind
    ) =>
        from name in hinted.Distinct()
        where !known.Contains(name)
        let guess = Typos.Suggest(name, known.Where(other => other.Length > 0).Order(StringComparer.Ordinal))
        select (
            $"the hint '{key}' names '{name}', but the program uses no such "
            + $"{kind}{(guess is null ? "" : $"; {guess}")}"
        );

    private static HashSet<string> Variables(CProgram program)
    {
        HashSet<string> names = [];
        void Visit(Expr expr) => names.Add(Syntax.NameOf(expr));
        foreach (FunctionBody body in program.Functions.Select(function => function.Body).OfType<FunctionBody>())
        {
            names.UnionWith(body.Registers.Select(register => register.Name));
            foreach (BasicBlock block in body.Blocks)
            {
                block.Instructions.ForEach(instruction => Syntax.Walk(instruction, Visit));
                Syntax.Walk(block.Terminator, Visit);
            }
        }

        return names;
    }
}
