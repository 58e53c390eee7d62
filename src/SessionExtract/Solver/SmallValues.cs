using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Solver;

/// <summary>
/// Tries a few small values. Most conditions that can hold do so for some, and that is far cheaper to see than to ask.
/// </summary>
internal sealed class SmallValues : Substitution
{
    private static readonly int[] s_sizes = [4, 6, 2, 9, 12, 1, 16, 7];

    private readonly Dictionary<Term, Term> _values = [];
    private readonly int _size;
    private uint _state;

    private SmallValues(int seed) => (_size, _state) = (s_sizes[seed % s_sizes.Length], (uint)seed * 2654435761);

    /// <summary>True only if all the conditions can hold at once.</summary>
    public static bool Satisfies(List<Term> conditions) =>
        conditions.Sum(condition => condition.Weight) <= SolverLimits.HeaviestTried
        && Enumerable
            .Range(0, SolverLimits.SmallValueTries)
            .Select(seed => new SmallValues(seed))
            .Any(guess => conditions.TrueForAll(condition => guess.Apply(condition) == Term.True));

    protected override Term? Rewrite(Term term)
    {
        if (
            term.Op is not (Op.Size or Op.Rank or Op.Variable or Op.Apply)
            || term.IsReal
            || (term.Op == Op.Apply && term.Symbol.Kind == SymbolKind.Function)
        )
        {
            return null;
        }

        Term key = term.Op == Op.Apply ? term.With(Array.ConvertAll(term.Args, Apply)) : term;
        return term.Op == Op.Size ? _size
            : _values.TryGetValue(key, out Term? value) ? value
            : _values[key] = Next(term);
    }

    // Edges are where guards differ, so 0 and N - 1 come often.
    private Term Next(Term term)
    {
        _state = unchecked((_state * 1664525) + 1013904223);
        long value = (_state >> 29) switch
        {
            <= 1 => 0,
            2 => 1,
            3 => _size - 1,
            _ => (_state >> 12) % _size,
        };
        return Math.Clamp(Math.Min(value, _size - 1), term.Min, term.Max);
    }
}
