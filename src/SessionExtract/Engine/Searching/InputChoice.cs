using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Engine.Searching;

/// <summary>Looks for values of the inputs that really take a run.</summary>
internal sealed class InputChoice(FactSolver oracle)
{
    private readonly Dictionary<Term, Term> _sure = [];

    /// <summary>The solver's last values, which may not be real.</summary>
    public IReadOnlyDictionary<Term, Term> Closest { get; private set; } = ImmutableDictionary<Term, Term>.Empty;

    /// <summary>
    /// Values that are known to satisfy the conditions, and can occur together; null if none are found.
    /// </summary>
    public IReadOnlyDictionary<Term, Term>? Find(List<Term> conditions) => Find(conditions, out _);

    public IReadOnlyDictionary<Term, Term>? Find(List<Term> conditions, out Satisfiable answer)
    {
        answer = oracle.Solve(conditions, out IReadOnlyDictionary<Term, Term> model, out bool exact);
        Closest = model;
        if (answer == Satisfiable.Yes && exact && !InputRelations.AreDoubtful(model))
        {
            return model;
        }

        return
            answer == Satisfiable.Yes
            && !exact
            && Mend(conditions, model) is { } mended
            && !InputRelations.AreDoubtful(mended)
            ? mended
            : null;
    }

    /// <summary>A condition on inputs alone under which another one holds, whatever its approximations are.</summary>
    public Term Surely(Term condition)
    {
        if (condition.Op != Op.Decision || !condition.Has(Traits.Approximate))
        {
            return condition;
        }

        if (!_sure.TryGetValue(condition, out Term? sure))
        {
            (Term form, Term below, Term above) = (
                condition.Args[0],
                Surely(condition.Args[1]),
                Surely(condition.Args[2])
            );
            Term loose = form
                .Parts.Where(Forks.IsApproximate)
                .Aggregate(Term.Zero, (sum, part) => sum + (part * form.CoefficientOf(part)));
            Term isBelow =
                loose.Max < EngineLimits.WidestApproximation
                    ? Term.AtMost(form - loose + loose.Max, condition.Value)
                    : Term.False;
            Term isAbove =
                loose.Min > -EngineLimits.WidestApproximation
                    ? Term.Less(condition.Value, form - loose + loose.Min)
                    : Term.False;
            _sure[condition] = sure = Term.Ite(isBelow, below, Term.Ite(isAbove, above, Term.And(below, above)));
        }

        return sure;
    }

    // The solver knows little of roots and powers, but they can be worked out for each small value of one input.
    private static Dictionary<Term, Term>? Mend(List<Term> conditions, IReadOnlyDictionary<Term, Term> model)
    {
        var inputs = model.Where(each => each.Key is { Op: Op.Apply, Symbol.Kind: SymbolKind.Input }).ToDictionary();
        return (
            from input in InputBounds
                .NumbersIn(Algebra.All(conditions))
                .Where(inputs.ContainsKey)
                .Take(EngineLimits.MostInputsMended)
            from value in Enumerable
                .Range(0, EngineLimits.MostMendedValue)
                .Where(value => value >= input.Min && value <= input.Max)
            select new Dictionary<Term, Term>(inputs) { [input] = value }
        ).FirstOrDefault(trial =>
            new Replacement(trial) is var put && conditions.TrueForAll(condition => put.Apply(condition) == Term.True)
        );
    }
}
