namespace SessionExtract.Ir;

/// <summary>The expressions that a piece of the IR is made of.</summary>
internal static class IrParts
{
    public static IEnumerable<Expr> Of(Expr value) =>
        value switch
        {
            Load load => [load.Address],
            Element element => [element.Base, element.Index, element.Scale],
            Member member => [member.Base],
            Unary unary => [unary.Operand],
            Binary binary => [binary.Left, binary.Right],
            Cast cast => [cast.Operand],
            Conditional choice => [choice.Condition, choice.Then, choice.Else],
            Unmodelled opaque => opaque.Operands,
            _ => [],
        };

    public static IEnumerable<Expr> Of(Instruction instruction) =>
        instruction switch
        {
            Assign assign => [assign.Value],
            Store store => [store.Address, store.Value],
            Copy copy => [copy.Target, copy.Source],
            Clear clear => [clear.Target],
            Call call => call.Arguments.Select(argument => argument.Value),
            _ => [],
        };

    public static Expr? Of(Terminator terminator) => (terminator as Branch)?.Condition ?? (terminator as Return)?.Value;

    /// <summary>The address that an instruction writes to, if it does.</summary>
    public static Expr? Written(Instruction instruction) =>
        (instruction as Store)?.Address ?? (instruction as Copy)?.Target ?? (instruction as Clear)?.Target;
}
