using System.Text;
using SessionExtract.Findings;
using SessionExtract.Ir;

namespace SessionExtract.FrontEnd;

/// <summary>
/// Makes one program of several. Its <c>main</c> asks which of them the process is to run, and runs that.
/// </summary>
internal static class JobLinker
{
    private static readonly Register s_argc = new(0, "argc", Scalar.I32);
    private static readonly Register s_argv = new(1, "argv", Scalar.Pointer);
    private static readonly Register s_number = new(2, "", Scalar.I32);
    private static readonly Register s_status = new(3, "", Scalar.I32);

    public static CProgram Link(ImmutableArray<Launch> launches)
    {
        CProgram[] programs = [.. launches.Select(launch => launch.Program)];
        if (Array.Find(programs, program => program.IsLibrary) is { } library)
        {
            throw new InputException($"{library.Main.Span.File}: error: each program between ':' needs a 'main'");
        }

        var number = new Function(Launch.NumberFunction, SourceSpan.None) { IsSystem = true };
        var exit = new Function("exit", SourceSpan.None) { IsSystem = true, IsNoReturn = true };
        List<BasicBlock> blocks = [new()];
        blocks[0].Instructions.Add(CallOf(s_number, number, SourceSpan.None));
        foreach ((int index, Launch launch) in launches.Index())
        {
            (BasicBlock test, BasicBlock run) = (blocks[^1], Run(launch, exit));
            blocks.Add(run);
            if (index == launches.Length - 1)
            {
                test.Terminator = new Jump(run, SourceSpan.None);
                break;
            }

            blocks.Add(new());
            var isIt = new Binary(BinaryOp.Equal, new Read(s_number), new IntLiteral(index, Scalar.I32), Scalar.I32);
            test.Terminator = new Branch(isIt, run, blocks[^1], SourceSpan.None);
        }

        foreach ((int index, BasicBlock block) in blocks.Index())
        {
            block.Index = index;
        }

        var main = new Function("main", programs[0].Main.Span)
        {
            Body = new([s_argc, s_argv], [s_argc, s_argv, s_number, s_status], [.. blocks]),
        };
        var nothing = new Function("<initializer>", SourceSpan.None) { Body = new([], [], [new BasicBlock()]) };
        ImmutableArray<T> All<T>(Func<CProgram, IEnumerable<T>> part) => [.. programs.SelectMany(part).Distinct()];
        return programs[0] with
        {
            Main = main,
            Initializer = nothing,
            Functions = [main, number, exit, .. All(program => program.Functions.Add(program.Initializer))],
            MissingHeaders = All(program => program.MissingHeaders),
            HasParallelRegions = programs.Any(program => program.HasParallelRegions),
            ReadFiles = All(program => program.ReadFiles),
            UnfollowedFlags = All(program => program.UnfollowedFlags),
            Launches = launches,
        };
    }

    private static BasicBlock Run(Launch launch, Function exit)
    {
        Function main = launch.Program.Main;
        var block = new BasicBlock();
        block.Instructions.Add(CallOf(null, launch.Program.Initializer, SourceSpan.None));
        Expr[] arguments = launch.Arguments is { } words
            ? Fix([$"./{launch.Name}", .. words], block)
            : [new Read(s_argc), new Read(s_argv)];
        block.Instructions.Add(CallOf(s_status, main, SourceSpan.None, arguments));
        SourceSpan end = main.Body!.Blocks.Select(each => each.Terminator).OfType<Return>().LastOrDefault()?.Span
            ?? main.Span;
        block.Instructions.Add(CallOf(null, exit, end, new Read(s_status)));
        return block;
    }

    private static Expr[] Fix(string[] words, BasicBlock block)
    {
        var pointer = new ScalarType("char *", Scalar.Pointer);
        var argv = new AddressOf(
            new("argv", new ArrayType("char *[]", pointer, words.Length + 1), Storage.Static, SourceSpan.None)
        );
        foreach ((int index, string word) in words.Index())
        {
            byte[] bytes = Encoding.UTF8.GetBytes(word);
            var type = new ArrayType("char[]", new ScalarType("char", Scalar.I8), bytes.Length + 1);
            var text = new AddressOf(new($"argv[{index}]", type, Storage.Static, SourceSpan.None));
            for (int at = 0; at < bytes.Length; at++)
            {
                block.Instructions.Add(
                    new Store(At(text, at), new IntLiteral((sbyte)bytes[at], Scalar.I8), SourceSpan.None)
                );
            }

            block.Instructions.Add(new Store(At(argv, index * pointer.Size), text, SourceSpan.None));
        }

        return [new IntLiteral(words.Length, Scalar.I32), argv];
    }

    private static Element At(Expr start, long offset) =>
        new(start, new IntLiteral(offset, Scalar.I64), new IntLiteral(1, Scalar.I64), 0);

    private static Call CallOf(Register? result, Function function, SourceSpan span, params Expr[] arguments) =>
        new(
            result,
            new FunctionAddress(function),
            [.. arguments.Select(value => new Argument(value, null, IsReadOnly: false))],
            null,
            span
        );
}
