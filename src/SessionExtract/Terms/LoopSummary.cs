using SessionExtract.Limits;

namespace SessionExtract.Terms;

/// <summary>
/// A loop without communication, as a pure function: its variables start at <see cref="Initial"/>, and take their
/// <see cref="Next"/> values while <see cref="Again"/> holds. The result is the last value of the first variable.
/// </summary>
/// <param name="Variables">The one that is wanted, and all that it or the exit depends on.</param>
/// <param name="Initial">One for each variable.</param>
/// <param name="Next">One for each variable.</param>
/// <param name="Again">The condition for one more pass.</param>
/// <param name="Parameters">The subterms that do not change, for which the function's arguments stand.</param>
internal sealed record LoopSummary(Term[] Variables, Term[] Initial, Term[] Next, Term Again, Term[] Parameters)
    : ISymbolMeaning
{
    private readonly Dictionary<string, Term?> _results = [];

    /// <summary>Runs the loop, if its arguments are known and it ends soon enough.</summary>
    public Term? Fold(Term[] arguments)
    {
        if (!Array.TrueForAll(arguments, argument => argument.Op is Op.Int or Op.Real))
        {
            return null;
        }

        string key = string.Join(' ', arguments.Select(argument => argument.Value));
        return _results.TryGetValue(key, out Term? known) ? known : _results[key] = Run(arguments);
    }

    private Term? Run(Term[] arguments)
    {
        var values = new Dictionary<Term, Term>();
        foreach ((Term parameter, Term argument) in Parameters.Zip(arguments))
        {
            values[parameter] = argument;
        }

        Term[] state = Array.ConvertAll(Initial, new Replacement(values).Apply);
        for (int pass = 0; pass < TermLimits.MostPassesFolded; pass++)
        {
            TermStore.Current.Spend(4 * Variables.Length);
            for (int i = 0; i < state.Length; i++)
            {
                values[Variables[i]] = state[i];
            }

            var now = new Replacement(values);
            if (now.Apply(Again) is var again && again != Term.True)
            {
                return again == Term.False ? state[0] : null;
            }

            state = Array.ConvertAll(Next, now.Apply);
        }

        return null;
    }
}
