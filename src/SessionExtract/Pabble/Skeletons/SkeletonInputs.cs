namespace SessionExtract.Pabble.Skeletons;

/// <summary>
/// Gives a skeleton's constants their values: from the process count if they size a role, else from the command line.
/// </summary>
internal sealed class SkeletonInputs(
    Protocol protocol,
    SkeletonNames names,
    OrderedDictionary<string, string> functions
)
{
    private const int UsualValue = 2;

    private readonly List<(string Name, long Default, string Meaning)> _steering = [];
    private readonly List<string> _arguments = [];

    /// <summary>The names of the program's arguments. Complete after <see cref="Write"/>.</summary>
    public IReadOnlyList<string> Arguments => _arguments;

    /// <summary>A number from the command line that stands in for a decision of the real program.</summary>
    public string Steering(string wish, long otherwise, string meaning)
    {
        _steering.Add((names.Fresh(wish), otherwise, meaning));
        return _steering[^1].Name;
    }

    /// <summary>Call it last, when it is known which constants the code uses.</summary>
    public void Write(CodeWriter code)
    {
        functions.TryAdd(
            "refuse",
            """
            static void refuse(int rank, const char *reason)
            {
                if (rank == 0) {
                    fprintf(stderr, "%s\n", reason);
                }
                MPI_Finalize();
                exit(EXIT_FAILURE);
            }
            """
        );
        ImmutableArray<Constant> sizing = protocol.SizingConstants();
        Constant[] free = [.. sizing.Where(constant => constant.Low != constant.High)];
        foreach (
            Constant constant in protocol.Constants.Where(constant =>
                sizing.Contains(constant) || names.IsUsed(constant.Name)
            )
        )
        {
            if (constant.Low > int.MaxValue)
            {
                throw protocol.Error(constant.Position, $"'{constant.Name}' does not fit a C int");
            }
        }

        WriteSize(code, free);
        code.Blank();
        foreach (
            Constant constant in protocol.Constants.Where(constant =>
                !sizing.Contains(constant) && constant.Low != constant.High && names.IsUsed(constant.Name)
            )
        )
        {
            string name = names.Variable(constant.Name);
            WriteArgument(
                code,
                name,
                Math.Clamp(UsualValue, constant.Low, constant.Highest),
                SkeletonNames.Comment(constant.Remark ?? "")
            );
            Refuse(code, OutOfRange(constant), $"{name} must be {Bounds(constant)}");
        }

        foreach ((string name, long otherwise, string meaning) in _steering)
        {
            WriteArgument(code, name, otherwise, meaning);
        }
    }

    private static string Bounds(Constant constant) =>
        constant.Highest >= int.MaxValue ? $"at least {constant.Low}" : $"from {constant.Low} to {constant.High}";

    /// <summary>Whether the size is the product of the constants, and each may be any positive number.</summary>
    private static bool IsAnyGrid(Constant[] free, Arith size) =>
        free.Length > 1
        && free.All(constant => constant is { Low: 1, Highest: >= int.MaxValue })
        && size.Parts().All(part => part is Arith.Name or Arith.Infix { Operator: ArithOperator.Multiply })
        && size.Parts().OfType<Arith.Name>().Count() == free.Length;

    private static void Refuse(CodeWriter code, string condition, string reason) =>
        code.Lines($"if ({condition}) {{\n    refuse(rank, \"{reason}\");\n}}");

    private string OutOfRange(Constant constant) =>
        $"{names.Variable(constant.Name)} < {constant.Low}"
        + (constant.Highest >= int.MaxValue ? "" : $" || {names.Variable(constant.Name)} > {constant.High}");

    private void WriteArgument(CodeWriter code, string name, long otherwise, string meaning)
    {
        _arguments.Add(name);
        code.Line(
            $"const int {name} = argc > {_arguments.Count} ? atoi(argv[{_arguments.Count}]) : {otherwise};",
            meaning
        );
    }

    private void WriteSize(CodeWriter code, Constant[] free)
    {
        Arith formula = protocol
            .SizeFormula.Substitute(name =>
                free.Any(constant => constant.Name == name)
                    ? null
                    : protocol.Constants.First(constant => constant.Name == name).Low
            )
            .Simplify();
        string reason =
            "the number of processes must be "
            + (formula, free) switch
            {
                (_, []) => $"{formula}",
                (Arith.Name, [var constant]) => Bounds(constant),
                _ => $"{formula}, "
                    + $"with {string.Join(" and ", free.Select(constant => $"{constant.Name} {Bounds(constant)}"))}",
            };
        string mismatch = $"size != {names.Expression(formula)}";
        foreach (
            Constant constant in protocol.Constants.Where(constant =>
                constant.Low == constant.High && names.IsUsed(constant.Name)
            )
        )
        {
            code.Line($"const int {names.Variable(constant.Name)} = {constant.Low};");
        }

        if (protocol.LinearSize() is var (only, factor, rest))
        {
            code.Line(
                $"const int {names.Variable(only.Name)} = "
                    + $"{names.Expression((new Arith.Name("$size") - rest) / factor)};"
            );
            mismatch = factor == 1 ? OutOfRange(only) : $"{OutOfRange(only)} || {mismatch}";
        }
        else if (IsAnyGrid(free, formula))
        {
            string shape = names.Fresh("shape");
            code.Lines($"int {shape}[{free.Length}] = {{0}};\nMPI_Dims_create(size, {free.Length}, {shape});");
            IEnumerable<string> sides = free.Select((constant, i) => $"{names.Variable(constant.Name)} = {shape}[{i}]");
            code.Line($"const int {string.Join(", ", sides)};");
        }
        else if (free.Length > 0)
        {
            WriteSearch(code, free, formula);
            mismatch = $"{names.Variable(free[0].Name)} < 0";
        }

        Refuse(code, mismatch, reason);
    }

    // Of the values that give this many processes, those with the least sum make the squarest grid.
    private void WriteSearch(CodeWriter code, Constant[] free, Arith formula)
    {
        string[] found = [.. free.Select(constant => names.Variable(constant.Name))];
        string[] tried = [.. found.Select(name => names.Fresh($"try_{name}"))];
        string Count(int known) =>
            names.Expression(
                formula
                    .Substitute(name =>
                        Array.FindIndex(free, constant => constant.Name == name) is var i && i < known
                            ? new Arith.Name("$" + tried[i])
                            : (Arith)free[i].Low
                    )
                    .Simplify()
            );

        code.Line($"int {string.Join(", ", found.Select(name => $"{name} = -1"))};");
        for (int i = 0; i < free.Length; i++)
        {
            string limit = free[i].Highest >= int.MaxValue ? "" : $"{tried[i]} <= {free[i].High} && ";
            code.Line($"for (int {tried[i]} = {free[i].Low}; {limit}{Count(i + 1)} <= size; {tried[i]}++) {{");
            code.Depth++;
        }

        string better =
            free.Length == 1
                ? ""
                : $" && ({found[0]} < 0 || {string.Join(" + ", tried)} < {string.Join(" + ", found)})";
        code.Lines(
            $"if ({Count(free.Length)} == size{better}) {{\n"
                + $"{string.Concat(found.Zip(tried, (name, value) => $"    {name} = {value};\n"))}}}"
        );
        for (int i = 0; i < free.Length; i++)
        {
            code.Depth--;
            code.Line("}");
        }
    }
}
