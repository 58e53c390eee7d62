using SessionExtract.Ir;

namespace SessionExtract.Evaluation.Control;

/// <summary>Walks over the IR without evaluating it.</summary>
internal static class Syntax
{
    public static BasicBlock[] Successors(BasicBlock block) =>
        block.Terminator switch
        {
            Jump jump => [jump.Target],
            Branch branch => [branch.Then, branch.Else],
            _ => [],
        };

    public static List<Expr> Expressions(Function function)
    {
        List<Expr> all = [];
        foreach (BasicBlock block in function.Body?.Blocks ?? [])
        {
            block.Instructions.ForEach(instruction => Walk(instruction, all.Add));
            Walk(block.Terminator, all.Add);
        }

        return all;
    }

    /// <summary>Visits every expression in an instruction, but for the callee of a direct call.</summary>
    public static void Walk(Instruction instruction, Action<Expr> visit)
    {
        Expr?[] operands = instruction switch
        {
            Assign assign => [assign.Value],
            Store store => [store.Address, store.Value],
            Copy copy => [copy.Target, copy.Source],
            Clear clear => [clear.Target],
            Declare declare => [declare.Size],
            Call call =>
            [
                call.Callee is FunctionAddress ? null : call.Callee,
                .. call.Arguments.Select(argument => argument.Value),
            ],
            _ => [],
        };
        foreach (Expr? operand in operands)
        {
            Walk(operand, visit);
        }
    }

    public static void Walk(Terminator terminator, Action<Expr> visit) =>
        Walk(
            terminator switch
            {
                Branch branch => branch.Condition,
                Return leave => leave.Value,
                _ => null,
            },
            visit
        );

    /// <summary>What a person would call the place that an address names; empty if it has no plain name.</summary>
    public static string NameOf(Expr address) =>
        address switch
        {
            AddressOf variable => variable.Variable.Name,
            Member member => member.Field.Name,
            Cast cast => NameOf(cast.Operand),
            _ => "",
        };

    private static void Walk(Expr? expr, Action<Expr> visit)
    {
        if (expr is null)
        {
            return;
        }

        visit(expr);
        foreach (Expr operand in IrParts.Of(expr))
        {
            Walk(operand, visit);
        }
    }
}
