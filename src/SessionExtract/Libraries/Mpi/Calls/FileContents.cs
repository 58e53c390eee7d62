using SessionExtract.Evaluation;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Libraries.C;
using SessionExtract.Libraries.Mpi.Calls.Table;
using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Calls;

/// <summary>How a view maps offsets to the bytes of a file.</summary>
internal enum ViewShape
{
    /// <summary>Without gaps, from its start.</summary>
    Plain,

    /// <summary>With gaps that are the same on all ranks.</summary>
    Alike,
    Own,
}

/// <summary>
/// What MPI-IO finds in files. Each byte of a file that the program does not write is one input, whoever reads it.
/// </summary>
internal sealed class FileContents
{
    private const long LargestFile = 1L << 48;

    private static readonly Query s_mode = Field(2);
    private static readonly Query s_name = Field(3);

    private readonly List<string> _names = [];
    private readonly HashSet<Term> _written = [];
    private readonly Dictionary<(string, Scalar), Symbol> _symbols = [];

    /// <summary>Whether some view has been set that may differ between ranks.</summary>
    public bool HasUnlikeViews { get; set; }

    public static Term ModeOf(Term file) => s_mode[file];

    /// <summary>A number for the name of a file or a representation, which is equal where the names are.</summary>
    public Term NumberOf(MpiCall call, Term pointer)
    {
        Term Known(string text)
        {
            if (!_names.Contains(text))
            {
                _names.Add(text);
            }

            return -1 - _names.IndexOf(text);
        }

        var name = new CString(call.Invocation, pointer);
        return name.Map(Known, open =>
            name.Read(open, new Reading("the file named by {0}", Scalar.I64) { Min = 0, Max = int.MaxValue })
        );
    }

    public void NoteWritten(Term name) => _written.Add(name);

    public Term SizeOf(MpiCall call, Term file) =>
        IsWritten(file)
            ? new Unknowns(
                call.Paths.Scope,
                SymbolKind.Approximation,
                "the size of a file that the program writes",
                file.IsRanked,
                call.Site.Span
            )
            {
                Min = 0,
                Max = LargestFile,
            }.Value(Scalar.I64)
            : Term.Apply(
                SymbolOf(call, SymbolKind.Input, "the size of a file", Scalar.I64, (0, LargestFile)),
                s_name[file]
            );

    /// <summary>
    /// What a read finds from a byte of the view, which is null at the shared pointer; and how many items, since the
    /// file may end early.
    /// </summary>
    public (Filling Data, Term Count) Read(MpiCall call, Term? start, Message message)
    {
        Term file = call[Arg.File];
        (Term name, Term shape) = (s_name[file], call.Objects.Get(call, file, ObjectField.ViewShape));
        Term first = call.Objects.Get(call, file, ObjectField.ViewStart) + (start ?? 0);
        if (start is not null && shape == Term.Zero && !IsWritten(file) && Layouts.IsDense(message.Datatype))
        {
            Term Value(Term at, Scalar type) =>
                Term.Apply(
                    SymbolOf(call, SymbolKind.Input, "what a file holds", type, Bounds.Of(type)),
                    name,
                    first + at
                );
            Symbol left = SymbolOf(
                call,
                SymbolKind.Approximation,
                "the items left in a file",
                Scalar.I64,
                (0, LargestFile)
            );
            return (
                new Filling(Value, name.IsRanked || first.IsRanked),
                Term.Least(Term.Apply(left, name, first, Layouts.Size(message.Datatype)), message.Count)
            );
        }

        bool ranked =
            start is null
            || shape.Max >= (long)ViewShape.Own
            || name.IsRanked
            || first.IsRanked
            || message.Datatype.IsRanked
            || !Collectives.IsSameSite(call, file);
        Unknowns data = call.Invocation.Approximations($"what {call.Name} reads", ranked);
        Term items = call.Invocation.Approximations("the items left in a file", ranked).Value(Scalar.U32);
        return (new Filling((at, type) => data.Value(type, at), ranked), Term.Least(items, message.Count));
    }

    private static Query Field(int index) => new("file", each => each[0].Data is Origin { Kind: ObjectKind.File }
                ? each[0].Args[index]
            : each[0].IsInt ? 0
            : null);

    private bool IsWritten(Term file) => _written.Contains(s_name[file]) || (!ModeOf(file).IsInt && _written.Count > 0);

    private Symbol SymbolOf(MpiCall call, SymbolKind kind, string name, Scalar type, (long Min, long Max) bounds)
    {
        _symbols.TryAdd(
            (name, type),
            new Symbol(kind, name)
            {
                Min = bounds.Min,
                Max = bounds.Max,
                IsReal = type.IsFloat,
                Origin = call.Site.Span,
            }
        );
        return _symbols[(name, type)];
    }
}
