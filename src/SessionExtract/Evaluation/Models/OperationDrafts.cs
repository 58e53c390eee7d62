using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Models;

/// <summary>The data that an operation sends, read only for the receivers that turn out to depend on it.</summary>
/// <param name="Read">The value of a cell, if there is one.</param>
/// <param name="MayCarry">Whether a receiver can take such a cell from it without a mismatch of types.</param>
internal sealed record SentData(Func<Cell, Term?> Read, Predicate<Cell> MayCarry);

/// <summary>
/// What is still being found out about an operation. <see cref="Slicer"/> makes the finished node from it.
/// </summary>
internal sealed class OperationDraft
{
    /// <summary>Grows while the evaluation reads results.</summary>
    public List<Output> Outputs { get; } = [];

    public SentData? Sent { get; set; }

    public Dictionary<Cell, Term> Payload { get; } = [];

    /// <summary>See <see cref="Posting.Shared"/>.</summary>
    public Term? Shared { get; set; }
}

/// <summary>
/// The drafts of all operations. They reach into the evaluator's memory, and so stay out of the tree.
/// </summary>
internal sealed class OperationDrafts
{
    private readonly Dictionary<Communication, OperationDraft> _drafts = [];
    private readonly Dictionary<Term, Communication> _binders = [];

    public OperationDraft this[Communication node] =>
        _drafts.GetValueOrDefault(node) ?? (_drafts[node] = new OperationDraft());

    public Communication? BinderOf(Term variable) => _binders.GetValueOrDefault(variable);

    /// <summary>A variable that an operation binds, made when it is first asked for.</summary>
    public Term Bind(
        Communication node,
        OutputKind kind,
        string name,
        Scalar type,
        int request = 0,
        Cell? cell = null,
        bool ranked = true
    )
    {
        List<Output> outputs = this[node].Outputs;
        if (outputs.Find(each => each.Kind == kind && each.Request == request && each.Cell == cell) is { } known)
        {
            return known.Variable;
        }

        (long min, long max) = Bounds.Of(type);
        Term variable = Term.Variable(
            new Symbol(SymbolKind.Variable, name)
            {
                Min = min,
                Max = max,
                IsReal = type.IsFloat,
                IsRanked = ranked,
                Origin = node.Site.Span,
                Meaning = new Delivered(node.Age),
            }
        );
        outputs.Add(new Output(variable, kind, request, cell));
        _binders[variable] = node;
        return variable;
    }
}
