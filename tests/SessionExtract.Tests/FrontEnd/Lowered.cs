using SessionExtract.FrontEnd;
using SessionExtract.Ir;

namespace SessionExtract.Tests.FrontEnd;

/// <summary>Programs that went through the front end, and whose IR is valid.</summary>
internal static class Lowered
{
    public static CProgram Text(string source, params string[] flags)
    {
        using var scratch = new Scratch();
        scratch.Write("main.c", source);
        return Files(scratch, ["main.c"], flags);
    }

    public static CProgram Files(Scratch scratch, string[] names, params string[] flags) =>
        Of(new Compilation([.. names.Select(name => new SourceFile(name, [.. flags], scratch.Root))]));

    public static CProgram Of(Compilation compilation)
    {
        CProgram program = CFrontEnd.Load(compilation);
        IrValidator.Check(program);
        return program;
    }

    public static IEnumerable<T> All<T>(this CProgram program) =>
        program
            .Functions.Prepend(program.Initializer)
            .SelectMany(function => function.Body?.Blocks ?? [])
            .SelectMany(block => block.Instructions)
            .OfType<T>();

    public static Call CallOf(this CProgram program, string name) =>
        Assert.Single(program.All<Call>(), call => (call.Callee as FunctionAddress)?.Function.Name == name);

    /// <summary>The printed IR on one line.</summary>
    public static string Line(this CProgram program) =>
        string.Join(
            "; ",
            IrPrinter.Print(program).Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        );
}
