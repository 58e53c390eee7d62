using SessionExtract.Libraries.Mpi.Handles;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Proof.Farms;

/// <summary>A role's terms as one rank sees them.</summary>
/// <param name="entry">The step at which the role begins, which knows the values from before it.</param>
/// <param name="rank">That rank.</param>
/// <param name="own">The role's own variables. One that has no value here may have any.</param>
/// <param name="setting">What is taken for granted of the inputs.</param>
internal sealed class RoleValues(ProofStep entry, Term rank, HashSet<Term> own, Term setting) : Substitution
{
    private readonly Dictionary<Term, Term> _values = [];

    public Term Rank => rank;

    /// <summary>A new variable with the name and the bounds of another.</summary>
    public static Term Like(Term variable) =>
        Term.Variable(
            new Symbol(SymbolKind.Variable, $"{variable}")
            {
                Min = variable.Min,
                Max = variable.Max,
                IsReal = variable.IsReal,
            }
        );

    public static Term Natural(string name, long max) =>
        Term.Variable(new Symbol(SymbolKind.Variable, name) { Min = 0, Max = max });

    public void Set(Term variable, Term value)
    {
        _values[variable] = value;
        Forget();
    }

    /// <summary>Lets the variables that are bound within a node have any values again.</summary>
    public void Reset(Node node)
    {
        foreach (Term variable in node.BoundVariables())
        {
            _values.Remove(variable);
        }

        Forget();
    }

    /// <summary>What a message of this rank gives a variable of its receiver.</summary>
    public Term Gives(Post send, Output output, Message? received)
    {
        Message sent = send.Message.Map(Apply);
        return output switch
        {
            { Kind: OutputKind.Source } => rank,
            { Kind: OutputKind.Tag } => Apply(send.Tag),
            { Kind: OutputKind.Bytes } => sent.Count * Layouts.Size(sent.Datatype),
            { Kind: OutputKind.Data, Cell: { } cell, Variable.IsReal: false }
                when send.Payload.GetValueOrDefault(cell) is { } payload
                    && received is not null
                    && MpiDatatypes.Instance.KeepsOffsets(sent, received)
                    && MpiDatatypes.Instance.Covers(sent, cell) is { } covers => Term.Ite(
                covers,
                Apply(payload),
                Like(output.Variable)
            ),
            _ => Like(output.Variable),
        };
    }

    protected override Term? Rewrite(Term term)
    {
        if (term.Op == Op.Decision && Term.Restrict(term, setting) is var rest && rest != term)
        {
            return Apply(rest);
        }

        if (term.Op != Op.Variable)
        {
            return term == Term.Rank ? rank : null;
        }

        if (!_values.TryGetValue(term, out Term? value))
        {
            _values[term] = value = own.Contains(term) ? Like(term) : entry.Close(term).Replace(Term.Rank, rank);
        }

        return value;
    }
}
