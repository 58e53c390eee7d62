using System.Globalization;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Solver;

/// <summary>
/// Decides conditions over terms. <see cref="Satisfiable.No"/> is always right; see <see cref="WasExact"/> for yes.
/// </summary>
internal sealed class TermSolver : IDisposable
{
    private readonly Z3Session _session = new(TermStore.Current.Cancellation);

    /// <summary>Z3's steps for one query.</summary>
    public int Effort { get; init; } = SolverLimits.Effort;

    /// <summary>How often a false model of non-linear terms is ruled out before one is given anyway.</summary>
    public int Refinements { get; init; } = SolverLimits.Refinements;

    /// <summary>Z3's steps for all queries so far.</summary>
    public long Steps => _session.Steps;

    /// <summary>
    /// Whether the last model is known to satisfy the conditions, and not only their linear abstraction.
    /// </summary>
    public bool WasExact { get; private set; }

    /// <summary>The last query's declarations and assertions; empty if folding decided it.</summary>
    public string LastQuery { get; private set; } = "";

    /// <summary>Whether all conditions can hold at once.</summary>
    /// <param name="conditions">Conditions, as <c>Term.Truth</c> makes them.</param>
    /// <param name="model">
    /// After yes, numbers for the rank, N, the variables and the unknowns that occur in them.
    /// </param>
    public Satisfiable Solve(IReadOnlyList<Term> conditions, out IReadOnlyDictionary<Term, Term> model)
    {
        (model, WasExact, LastQuery) = (ImmutableDictionary<Term, Term>.Empty, true, "");
        if (conditions.Contains(Term.False) || conditions.All(condition => condition == Term.True))
        {
            return conditions.Contains(Term.False) ? Satisfiable.No : Satisfiable.Yes;
        }

        var writer = new SmtWriter();
        foreach (Term condition in conditions.Where(condition => condition != Term.True).Distinct())
        {
            writer.Assert(condition);
        }

        for (int round = 0; ; round++)
        {
            Satisfiable result = Ask(writer, "", out Dictionary<Term, Term> values);
            if (result != Satisfiable.Yes)
            {
                // A model of the coarser query still stands, as one that is not exact.
                WasExact = result == Satisfiable.No;
                return round > 0 && !WasExact ? Satisfiable.Yes : result;
            }

            if (
                Confirms(conditions, writer, values, out model)
                || (
                    round == 0
                    && writer.Lemmas.Unrounded.Length > 0
                    && Ask(writer, writer.Lemmas.Unrounded, out Dictionary<Term, Term> plain) == Satisfiable.Yes
                    && Confirms(conditions, writer, plain, out model)
                )
                || round == Refinements
                || !Refine(writer, values)
            )
            {
                return Satisfiable.Yes;
            }
        }
    }

    /// <summary>As <see cref="Solve"/>, without a model: yes may come from the linear abstraction alone.</summary>
    public Satisfiable Decide(IReadOnlyList<Term> conditions)
    {
        var writer = new SmtWriter();
        foreach (Term condition in conditions)
        {
            writer.Assert(condition);
        }

        LastQuery = writer.ToString();
        TermStore.Current.Spend(LastQuery.Length);
        return _session.Check(LastQuery, [], Effort).Result;
    }

    /// <summary>
    /// As <see cref="Solve"/>, but Z3 is given products and divisions as they are. Yes is always exact.
    /// </summary>
    public Satisfiable SolveNonLinear(IReadOnlyList<Term> conditions, out IReadOnlyDictionary<Term, Term> model)
    {
        var writer = new SmtWriter();
        foreach (Term condition in conditions)
        {
            writer.Assert(condition);
        }

        Satisfiable result = Ask(writer, writer.NonLinear(), out Dictionary<Term, Term> values);
        return Confirms(conditions, writer, values, out model) ? Satisfiable.Yes
            : result == Satisfiable.No ? result
            : Satisfiable.Unknown;
    }

    public void Dispose() => _session.Dispose();

    private bool Refine(SmtWriter writer, Dictionary<Term, Term> values)
    {
        bool learned = false;
        foreach (Term term in writer.Abstracted.ToArray())
        {
            Term[] operands = Array.ConvertAll(term.Args, arg => values.GetValueOrDefault(arg, arg));
            if (
                Array.TrueForAll(operands, operand => operand.Op is Op.Int or Op.Real)
                && Evaluate(() => term.With(operands)) is { Op: Op.Int or Op.Real } value
                && value != values.GetValueOrDefault(term)
            )
            {
                writer.Lemmas.Refine(term, operands);
                learned = true;
            }
        }

        return learned;
    }

    // The solver's values may send a loop that a term stands for through millions of passes.
    private Term? Evaluate(Func<Term> compute) => Budget.Try(SolverLimits.WorkOfEvaluation + LastQuery.Length, compute);

    private static Term? Read(string text, bool isReal)
    {
        if (!isReal)
        {
            return long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value)
                ? Term.Int(value)
                : null;
        }

        double[] parts = Array.ConvertAll(text.Split('/'), part =>
            double.TryParse(part, CultureInfo.InvariantCulture, out double x) ? x : double.NaN
        );
        double quotient = parts.Length == 2 ? parts[0] / parts[1] : parts[0];
        return double.IsFinite(quotient) ? Term.Real(quotient) : null;
    }

    private bool Confirms(
        IReadOnlyList<Term> conditions,
        SmtWriter writer,
        Dictionary<Term, Term> values,
        out IReadOnlyDictionary<Term, Term> model
    )
    {
        var leaves = writer.Leaves.ToDictionary(
            leaf => leaf,
            leaf => values.GetValueOrDefault(leaf) ?? (leaf.IsReal ? Term.Real(0) : Term.Zero)
        );
        var evaluation = new Replacement(leaves);
        model = leaves;
        return WasExact =
            Evaluate(() => Term.Bool(conditions.All(condition => evaluation.Apply(condition) == Term.True)))
            == Term.True;
    }

    private Satisfiable Ask(SmtWriter writer, string extra, out Dictionary<Term, Term> values)
    {
        Term[] wanted =
        [
            .. writer
                .Leaves.Concat(writer.Abstracted.SelectMany(term => term.Args.Append(term)))
                .Where(term => !term.IsGround)
                .Distinct(),
        ];
        string[] spellings = Array.ConvertAll(wanted, writer.Value);
        LastQuery = writer.ToString();
        TermStore.Current.Spend(LastQuery.Length);
        Z3Answer answer = _session.Check(LastQuery + extra, spellings, Effort);
        values = [];
        for (int i = 0; i < wanted.Length && answer.Result == Satisfiable.Yes; i++)
        {
            if (Read(answer.Values[spellings[i]], wanted[i].IsReal) is { } value)
            {
                values[wanted[i]] = value;
            }
        }

        return answer.Result;
    }
}
