using System.Globalization;
using System.Text;

namespace SessionExtract.Ir;

/// <summary>
/// Prints the IR for <c>--dump ir</c>. Registers start with <c>%</c>, and <c>i32[a]</c> loads from address <c>a</c>.
/// </summary>
internal static class IrPrinter
{
    private static readonly string[] s_binaryOperators =
    [
        "+",
        "-",
        "*",
        "/",
        "%",
        "<<",
        ">>",
        "&",
        "|",
        "^",
        "<",
        "<=",
        ">",
        ">=",
        "==",
        "!=",
        "&&",
        "||",
    ];

    public static string Print(CProgram program)
    {
        var text = new StringBuilder();
        foreach (Function function in program.Functions.Prepend(program.Initializer).Distinct())
        {
            if (
                function.Body is not { } body
                || (function == program.Initializer && body.Blocks is [{ Instructions: [] }])
            )
            {
                continue;
            }

            string parameters = string.Join(
                ", ",
                body.Parameters.Select(parameter => $"{Name(parameter.Type)} {Name(parameter)}")
            );
            text.Append(text.Length > 0 ? "\n" : "")
                .Append("function ")
                .Append(function.Name)
                .Append('(')
                .Append(parameters)
                .Append(")\n");
            foreach (BasicBlock block in body.Blocks)
            {
                text.Append(Name(block)).Append(":\n");
                foreach (string line in block.Instructions.Select(Print).Append(Print(block.Terminator)))
                {
                    text.Append("  ").Append(line).Append('\n');
                }
            }
        }

        return text.ToString();
    }

    public static string Print(Expr expr) =>
        expr switch
        {
            IntLiteral { Name: { } name } => name,
            IntLiteral { Type: Scalar.U64 } e => ((ulong)e.Value).ToString(CultureInfo.InvariantCulture),
            IntLiteral e => e.Value.ToString(CultureInfo.InvariantCulture),
            RealLiteral e => e.Value.ToString(
                e.Value % 1 == 0 && Math.Abs(e.Value) < 1e15 ? "F1" : "R",
                CultureInfo.InvariantCulture
            ),
            Read e => Name(e.Register),
            AddressOf { Variable.Text: { } text } => Quote(text),
            AddressOf e => "&" + e.Variable.Name,
            FunctionAddress e => e.Function.Name,
            Load e => $"{Name(e.Type)}[{Print(e.Address)}]",
            Element e => $"{Operand(e.Base)} + {Operand(e.Index)} * {Operand(e.Scale)}",
            Member { Field.Name: "" } e => $"{Operand(e.Base)}.{e.Field.Offset}",
            Member e => $"{Operand(e.Base)}.{e.Field.Name}",
            Unary e => "-~!"[(int)e.Op] + Operand(e.Operand),
            Binary e => $"{Operand(e.Left)} {s_binaryOperators[(int)e.Op]} {Operand(e.Right)}",
            Cast e => $"{Name(e.Type)}({Print(e.Operand)})",
            Conditional e => $"{Operand(e.Condition)} ? {Operand(e.Then)} : {Operand(e.Else)}",
            Unmodelled e => $"unmodelled {Quote(e.What)}({string.Join(", ", e.Operands.Select(Print))})",
            _ => throw new UnreachableException($"no case for {expr}"),
        };

    private static string Print(Instruction instruction) =>
        instruction switch
        {
            Assign i => $"{Name(i.Target)} = {Print(i.Value)}",
            Store i => $"{Name(i.Value.Type)}[{Print(i.Address)}] = {Print(i.Value)}",
            Copy i => $"copy {i.Type.Name} to {Print(i.Target)} from {Print(i.Source)}",
            Clear i => $"clear {i.Type.Name} at {Print(i.Target)}",
            Declare { Size: { } size } i => $"declare {i.Variable.Name}: {i.Variable.Type.Name} of {Print(size)} bytes",
            Declare i => $"declare {i.Variable.Name}: {i.Variable.Type.Name}",
            Release i => $"release {i.Variable.Name}",
            Call i => (i.Result is null ? "" : Name(i.Result) + " = ")
                + $"{Operand(i.Callee)}({string.Join(", ", i.Arguments.Select(argument => Print(argument.Value)))})",
            Untranslated i => $"untranslated {Quote(i.Reason)}",
            _ => throw new UnreachableException($"no case for {instruction}"),
        };

    private static string Print(Terminator terminator) =>
        terminator switch
        {
            Jump t => $"goto {Name(t.Target)}",
            Branch t => $"if {Print(t.Condition)} goto {Name(t.Then)} else {Name(t.Else)}",
            Return t => t.Value is null ? "return" : $"return {Print(t.Value)}",
            _ => throw new UnreachableException($"no case for {terminator}"),
        };

    private static string Operand(Expr expr) =>
        expr is Binary or Conditional or Element ? $"({Print(expr)})" : Print(expr);

    private static string Name(Register register) =>
        register.Name.Length > 0 ? "%" + register.Name : $"%{register.Index}";

    private static string Name(BasicBlock block) => $"b{block.Index}";

    private static string Name(Scalar scalar) =>
        scalar == Scalar.Pointer ? "ptr" : scalar.ToString().ToLowerInvariant();

    private static string Quote(string text) =>
        '"'
        + string.Concat(
            text.Select(c =>
                c switch
                {
                    '\n' => "\\n",
                    '"' or '\\' => "\\" + c,
                    < ' ' or > '~' => $"\\x{(int)c:x2}",
                    _ => c.ToString(),
                }
            )
        )
        + '"';
}
