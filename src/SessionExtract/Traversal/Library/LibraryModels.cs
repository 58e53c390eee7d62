using SessionExtract.Terms;

namespace SessionExtract.Traversal.Library;

/// <summary>What is known of a library function where the code that calls it is skipped.</summary>
internal enum Purity
{
    /// <summary>It may give each rank something else.</summary>
    None,

    /// <summary>It may write through its arguments, and does the same on all ranks that give it the same.</summary>
    Uniform,

    /// <summary>As <see cref="Uniform"/>, and it writes nothing that the program can read.</summary>
    Pure,
}

/// <summary>
/// The C library, as a table of models. A function without a row returns an unknown, and may write through its arguments,
/// differently on each rank: rows are needed only where more is known.
/// </summary>
internal sealed class LibraryModels
{
    private static readonly LibraryModels s_table = new();

    private readonly Dictionary<string, Row> _rows = new(StringComparer.Ordinal);

    private LibraryModels()
    {
        Allocation.AddTo(this);
        Bytes.AddTo(this);
        Characters.AddTo(this);
        Concurrency.AddTo(this);
        Host.AddTo(this);
        Mathematics.AddTo(this);
        Numerals.AddTo(this);
        OptionParsing.AddTo(this);
        Printing.AddTo(this);
        RandomNumbers.AddTo(this);
        Scanning.AddTo(this);
        Sorting.AddTo(this);
        Streams.AddTo(this);
        Strings.AddTo(this);
        Termination.AddTo(this);
        Variadics.AddTo(this);
    }

    public static Model? Find(string name) => s_table._rows.GetValueOrDefault(name)?.Model;

    public static bool IsPure(string name) => s_table._rows.GetValueOrDefault(name)?.Purity == Purity.Pure;

    public static bool IsUniform(string name) => s_table._rows.GetValueOrDefault(name)?.Purity >= Purity.Uniform;

    /// <summary>The key of the hidden object that a function changes, if it has one.</summary>
    public static string? StateKey(string name) => s_table._rows.GetValueOrDefault(name)?.State;

    /// <summary>Sets the library's state up, and gives the arguments of <c>main</c>.</summary>
    public static Term[] Start(Invocation call)
    {
        Streams.Start(call);
        OptionParsing.Start(call);
        return call.Evaluator.StateOf<ProgramArguments>().Start(call);
    }

    /// <summary>What returning from <c>main</c>, or <c>exit</c>, does.</summary>
    public static void Finish(Invocation call, Term status) => Termination.Exit(call, status);

    /// <summary>Adds a row for each of the names, which are separated by spaces.</summary>
    public void Add(Purity purity, string names, Model model, string? state = null)
    {
        var row = new Row(purity, model, state);
        foreach (string name in names.Split(' '))
        {
            _rows.Add(name, row);
        }
    }

    /// <summary>For functions that return nothing, or 0 for success.</summary>
    public void AddProcedure(Purity purity, string names, Action<Invocation> action) => Add(purity, names, call =>
        {
            action(call);
            return Term.Zero;
        });

    private sealed record Row(Purity Purity, Model Model, string? State);
}
