using SessionExtract.Terms;

namespace SessionExtract.Engine.Running;

/// <summary>Gives the script's terms their values on one rank.</summary>
internal sealed class Valuation(int size) : Substitution
{
    private readonly Term _size = size;
    private int _rank = -1;
    private IntMap<Term> _variables = IntMap<Term>.Empty;

    /// <summary>What to take for a variable instead of its value, if not null.</summary>
    public Func<Term, Term?>? Override { get; init; }

    public Term Of(Term term, int rank, IntMap<Term> variables)
    {
        if (rank != _rank || variables != _variables)
        {
            (_rank, _variables) = (rank, variables);
            Forget();
        }

        return Apply(term);
    }

    // A variable without a value is read only in an arm that is not taken.
    protected override Term? Rewrite(Term term) =>
        term.Op switch
        {
            _ when !term.Has(Traits.Ranked | Traits.Size | Traits.Variable) => term,
            Op.Rank => _rank,
            Op.Size => _size,
            Op.Table => term.Args[_rank],
            Op.Variable when term == Term.Peer => term,
            Op.Variable => Override?.Invoke(term) ?? _variables[term.Id] ?? (term.IsReal ? Term.Real(0) : Term.Zero),
            _ => null,
        };
}
