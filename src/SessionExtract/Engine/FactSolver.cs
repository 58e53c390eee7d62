using SessionExtract.Engine.States;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Engine;

/// <summary>Says whether facts can hold together. Z3 is asked only where intervals cannot tell.</summary>
/// <param name="effort">What Z3 may spend on one question.</param>
internal sealed class FactSolver(int effort = EngineLimits.SolverEffort) : IDisposable
{
    private readonly Dictionary<Digest, bool> _answers = [];
    private TermSolver? _solver;

    /// <summary>What the questions to Z3 have cost, in the units of a search's effort.</summary>
    public long Cost { get; private set; }

    /// <summary>How many questions have taken all the effort, or got no answer.</summary>
    public int HardQuestions { get; private set; }

    /// <summary>False only if a condition is sure to contradict the facts.</summary>
    public bool Allows(Facts facts, Term condition)
    {
        Facts more = facts.With(condition);
        if (more.IsContradictory || condition.IsInt)
        {
            return !more.IsContradictory;
        }

        List<Fact> related = more.Related(condition.Unknowns());
        if (AreLoose(related))
        {
            return true;
        }

        Digest key = related
            .OrderBy(fact => fact.Key)
            .Aggregate(default(Digest), (sum, fact) => sum.Add(fact.Condition));
        return _answers.TryGetValue(key, out bool known)
            ? known
            : _answers[key] =
                related.ConvertAll(fact => fact.Condition) is var all
                && (SmallValues.Satisfies(all) || Solve(all, out _, out _) != Satisfiable.No);
    }

    public bool Implies(Facts facts, Term condition) =>
        facts.Settle(condition) is var rest
        && (rest == Term.True || (rest != Term.False && !Allows(facts, Term.Not(rest))));

    public Satisfiable Solve(IReadOnlyList<Term> conditions, out IReadOnlyDictionary<Term, Term> model, out bool exact)
    {
        if (IsTooLarge(conditions))
        {
            (model, exact) = (ImmutableDictionary<Term, Term>.Empty, false);
            Cost += EngineLimits.LeastSolverCost;
            HardQuestions++;
            return Satisfiable.Unknown;
        }

        _solver ??= new TermSolver { Effort = effort, Refinements = 3 };
        long before = _solver.Steps;
        Satisfiable result = _solver.Solve(conditions, out model);
        Cost += Math.Max(EngineLimits.LeastSolverCost, (_solver.Steps - before) / EngineLimits.SolverStepsPerCost);
        TermStore.Current.Spend((int)((_solver.Steps - before) / EngineLimits.SolverStepsPerWork));
        exact = _solver.WasExact;
        HardQuestions += result == Satisfiable.Unknown || _solver.Steps - before > effort ? 1 : 0;
        return result;
    }

    public void Dispose() => _solver?.Dispose();

    private static bool IsTooLarge(IReadOnlyList<Term> conditions)
    {
        HashSet<Term> seen = [];
        return conditions.Sum(condition => (long)condition.Weight) > EngineLimits.MostTermsAsked
            && conditions.Sum(condition => condition.Subterms(each => !each.IsGround, seen).Count)
                > EngineLimits.MostTermsAsked;
    }

    // Facts hold together if they can be taken away one by one, each for an unknown of its own that is free to satisfy
    // it.
    private static bool AreLoose(List<Fact> facts)
    {
        List<Fact> rest = [.. facts];
        bool IsFree(Fact fact, Term part) =>
            part is { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function }
            && !rest.Exists(other => other != fact && other.Atoms.Contains(part))
            && (
                part == fact.Form
                || (
                    part.Min <= int.MinValue
                    && part.Max >= int.MaxValue
                    && Math.Abs(fact.Form!.CoefficientOf(part)) == 1
                    && !Array.Exists(fact.Form!.Parts, other => other != part && other.Mentions(part))
                )
            );
        bool IsLoose(Fact fact) =>
            fact.Form is { } form
            && (
                form.Op is Op.RealLess or Op.RealEqual
                    ? Array.Exists(fact.Atoms, atom => atom.IsReal && atom.Symbol.Kind == SymbolKind.Approximation)
                : form is { Op: Op.Remainder, Args: [var dividend, { IsInt: true, Value: > 0 and < short.MaxValue }] }
                && dividend is { Op: Op.Apply, Min: <= 0, Max: >= short.MaxValue, Symbol.Kind: not SymbolKind.Function }
                    ? !rest.Exists(other => other != fact && other.Atoms.Contains(dividend))
                : Array.Exists(form.Parts, part => IsFree(fact, part))
            );
        while (rest.FindIndex(IsLoose) is >= 0 and var at)
        {
            rest.RemoveAt(at);
        }

        return rest.Count == 0;
    }
}
