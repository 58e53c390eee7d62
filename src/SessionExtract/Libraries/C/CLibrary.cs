using SessionExtract.Evaluation.Models;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Libraries.C;

/// <summary>
/// The C library, as a table of models. A function without a row returns an unknown, and may write through its
/// arguments, differently on each rank: rows are needed only where more is known.
/// </summary>
internal sealed class CLibrary : ILibrary
{
    private readonly Dictionary<string, KnownFunction> _rows = new(StringComparer.Ordinal);

    private CLibrary()
    {
        Allocation.AddTo(this);
        Bytes.AddTo(this);
        Characters.AddTo(this);
        Concurrency.AddTo(this);
        Errno.AddTo(this);
        FileSystem.AddTo(this);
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

    public static CLibrary Table { get; } = new();

    public KnownFunction? Find(string name) => _rows.GetValueOrDefault(name);

    /// <summary>Sets the library's state up, and gives the arguments of <c>main</c>.</summary>
    public Term[] Start(Invocation call)
    {
        Streams.Start(call);
        OptionParsing.Start(call);
        return call.StateOf<ProgramArguments>().Start(call);
    }

    /// <summary>What returning from <c>main</c>, or <c>exit</c>, does.</summary>
    public void Finish(Invocation call, Term status) => Termination.Exit(call, status);

    public void AfterUnknownCall(Invocation call) => Errno.MakeUnknown(call, ranked: true);

    /// <summary>Adds a row for each of the names, which are separated by spaces.</summary>
    public void Add(Purity purity, string names, Model model, string? state = null)
    {
        var row = new KnownFunction(call => Run(model, call), purity) { State = state };
        foreach (string name in names.Split(' '))
        {
            _rows.Add(name, row);
        }
    }

    /// <summary>The same, for a model that names its one argument.</summary>
    public void Add(Purity purity, string names, Func<Invocation, Term, Term?> model, string? state = null) =>
        Add(purity, names, call => model(call, call[0]), state);

    public void Add(Purity purity, string names, Func<Invocation, Term, Term, Term?> model, string? state = null) =>
        Add(purity, names, call => model(call, call[0], call[1]), state);

    public void Add(Purity purity, string names, Func<Invocation, Term, Term, Term, Term?> model) =>
        Add(purity, names, call => model(call, call[0], call[1], call[2]));

    public void Add(Purity purity, string names, Func<Invocation, Term, Term, Term, Term, Term?> model) =>
        Add(purity, names, call => model(call, call[0], call[1], call[2], call[3]));

    public void AddProcedure(Purity purity, string names, Action<Invocation, Term> action) =>
        AddProcedure(purity, names, call => action(call, call[0]));

    public void AddProcedure(Purity purity, string names, Action<Invocation, Term, Term> action) =>
        AddProcedure(purity, names, call => action(call, call[0], call[1]));

    public void AddProcedure(Purity purity, string names, Action<Invocation, Term, Term, Term> action) =>
        AddProcedure(purity, names, call => action(call, call[0], call[1], call[2]));

    public void AddProcedure(Purity purity, string names, Action<Invocation, Term, Term, Term, Term> action) =>
        AddProcedure(purity, names, call => action(call, call[0], call[1], call[2], call[3]));

    /// <summary>For functions that return nothing, or 0 for success.</summary>
    public void AddProcedure(Purity purity, string names, Action<Invocation> action) => Add(purity, names, call =>
        {
            action(call);
            return Term.Zero;
        });

    // Each function follows the streams that it is given.
    private static Term? Run(Model model, Invocation call)
    {
        foreach ((Argument argument, Term value) in call.Source.Arguments.Zip(call.Arguments))
        {
            if (argument.Target is RecordType { Name: "FILE" or "struct _IO_FILE" } && call.Name != "fflush")
            {
                call.Memory.Rules.Check(value, call.Source.Span);
            }
        }

        return model(call);
    }
}
