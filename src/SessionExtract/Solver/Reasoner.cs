using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Solver;

/// <summary>
/// Answers many small questions about one program, with what is known of its functions added. Each counts as work.
/// </summary>
internal sealed class Reasoner : IDisposable
{
    private readonly TermSolver _solver = new()
    {
        Effort = SolverLimits.ProofEffort,
        Refinements = SolverLimits.ProofRefinements,
    };
    private readonly Dictionary<Term, bool> _answers = [];
    private long _charged;

    /// <summary>True conditions on an application of a function or an unknown.</summary>
    public Func<Term, IEnumerable<Term>> FactsAbout { get; private set; } = _ => [];

    /// <summary>A condition that every question takes for granted.</summary>
    public Term Premise { get; private set; } = Term.True;

    public void Suppose(Term premise, Func<Term, IEnumerable<Term>> factsAbout)
    {
        (Premise, FactsAbout) = (premise, factsAbout);
        _answers.Clear();
    }

    /// <summary>False only if the condition cannot hold.</summary>
    public bool IsPossible(Term condition)
    {
        if (condition == Term.False || Term.Implies(Premise, Term.Not(condition)))
        {
            return false;
        }

        if (!_answers.TryGetValue(condition, out bool possible))
        {
            _answers[condition] = possible =
                condition == Term.True
                || (
                    InParts(condition)
                    ?? (
                        WithFacts(condition) is var all
                        && (SmallValues.Satisfies(all) || Charge(_solver.Decide(all)) != Satisfiable.No)
                    )
                );
        }

        return possible;
    }

    public bool Implies(Term context, Term claim) => !IsPossible(Algebra.Unless(context, claim));

    /// <summary>The same from many hypotheses, whose one diagram could be far larger than they are together.</summary>
    public bool Implies(IEnumerable<Term> hypotheses, Term claim) =>
        claim == Term.True
        || (
            WithFacts([.. hypotheses, Term.Not(claim)]) is var all
            && !SmallValues.Satisfies(all)
            && Charge(_solver.Decide(all)) == Satisfiable.No
        );

    /// <summary>The greatest set of candidates that a step keeps, provided that they all hold before it.</summary>
    /// <param name="step">What relates the values before and after it.</param>
    /// <param name="candidates">Conditions on the values before it.</param>
    /// <param name="after">Gives the same condition on the values after it.</param>
    public List<Term> Inductive(IEnumerable<Term> step, IEnumerable<Term> candidates, Func<Term, Term> after)
    {
        List<(Term Before, Term After)> left = [.. candidates.Select(each => (each, after(each)))];
        while (left.Count > 0)
        {
            // One question asks whether any can fail, and its answer refutes many at once.
            Term failing = Term.Variable(new Symbol(SymbolKind.Variable, "failing") { Min = 0, Max = left.Count });
            List<Term> question = WithFacts([
                .. step,
                Term.Less(failing, left.Count),
                .. left.Select(each => each.Before),
                .. left.Select((each, i) => Term.Not(Term.And(Term.Equal(failing, i), each.After))),
            ]);
            Satisfiable answer = Charge(_solver.Solve(question, out IReadOnlyDictionary<Term, Term> model));
            if (answer != Satisfiable.Yes)
            {
                return answer == Satisfiable.No ? left.ConvertAll(each => each.Before) : [];
            }

            var example = new Replacement(model.ToDictionary());
            left.RemoveAt((int)example.Apply(failing).Value);
            left.RemoveAll(each => example.Apply(each.After) == Term.False);
        }

        return [];
    }

    /// <summary>Values that seem to make the condition hold; null if none were found.</summary>
    public IReadOnlyDictionary<Term, Term>? Example(Term condition) =>
        Charge(_solver.Solve(WithFacts(condition), out IReadOnlyDictionary<Term, Term> model)) == Satisfiable.Yes
            ? model
            : null;

    /// <summary>The question as SMT-LIB declarations and assertions.</summary>
    public string Spell(params Term[] conditions)
    {
        var writer = new SmtWriter();
        WithFacts(conditions).ForEach(writer.Assert);
        return writer.ToString();
    }

    public void Dispose() => _solver.Dispose();

    private bool? InParts(Term condition) =>
        GridQuestions.Split(condition) is not var (places, others) ? null
        : !IsPossible(others) || !IsPossible(places) ? false
        : Term.And(places, others) == condition ? true
        : null;

    private Satisfiable Charge(Satisfiable answer)
    {
        (long steps, _charged) = (_solver.Steps - _charged, _solver.Steps);
        TermStore.Current.Spend((int)Math.Max(SolverLimits.CostOfAsking, steps / SolverLimits.Z3StepsPerStep));
        return answer;
    }

    private List<Term> WithFacts(params Term[] conditions)
    {
        List<Term> all = [.. conditions.Append(Premise).Where(each => each != Term.True)];
        HashSet<Term> seen = [];
        for (int i = 0; i < all.Count && all.Count < SolverLimits.MostFacts; i++)
        {
            foreach (Term part in all[i].Subterms(_ => true, seen))
            {
                if (part.Op is Op.Apply or Op.ShiftLeft or Op.ToInt or Op.BitXor)
                {
                    all.AddRange(FactsAbout(part).Where(fact => fact != Term.True && !all.Contains(fact)).ToArray());
                }
            }
        }

        return all;
    }
}
