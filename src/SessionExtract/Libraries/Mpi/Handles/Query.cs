using SessionExtract.Terms;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>
/// A function of a handle. It looks through conditions and tables; while the handle is not known, it stays in the term,
/// and is answered when the simulation fills the handle in.
/// </summary>
internal sealed class Query
{
    private readonly Symbol _symbol;
    private readonly Func<Term[], Term?> _answer;

    /// <param name="name">How it is printed.</param>
    /// <param name="answer">Gets a plain first argument, and gives null if it cannot tell.</param>
    /// <param name="min">A lower bound on the answer.</param>
    /// <param name="max">An upper bound on the answer.</param>
    public Query(string name, Func<Term[], Term?> answer, long min = long.MinValue, long max = long.MaxValue)
    {
        _answer = answer;
        _symbol = new Symbol(SymbolKind.Function, name)
        {
            Fold = Fold,
            Min = min,
            Max = max,
        };
    }

    public Term this[params Term[] arguments] => Term.Apply(_symbol, arguments);

    private Term? Fold(Term[] arguments)
    {
        Term first = arguments[0];
        Term For(Term handle) => this[[handle, .. arguments.AsSpan(1)]];
        return first.Op switch
        {
            Op.Ite => Term.Ite(first.Args[0], For(first.Args[1]), For(first.Args[2])),
            Op.Select when first.Args.Length < 64 => Term.Select(
                first.Args[0],
                Array.ConvertAll(first.Args[2..], For),
                For(first.Args[1])
            ),
            Op.Table => Term.PerRank([
                .. first.Args.Select((_, rank) => this[Array.ConvertAll(arguments, each => each.Entry(rank))]),
            ]),
            _ => _answer(arguments),
        };
    }
}
