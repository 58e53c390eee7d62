using SessionExtract.Checks;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Engine.Running;

/// <summary>What is known of a rule that no run was found to break.</summary>
/// <param name="Condition">For a conditional one, the bounds on inputs that it needs. They may mention N.</param>
internal readonly record struct Standing(CheckState State, Term? Condition = null);

/// <summary>
/// Decides whether a rule about sizes holds although its condition is open: always, for inputs within some bounds, or as far as
/// nobody knows. It changes no run.
/// </summary>
internal sealed class DoubtJudge(int size) : IDisposable
{
    private readonly FactSolver _solver = new();
    private readonly Dictionary<(Term Broken, Digest Facts), Standing> _known = [];

    /// <summary>Whether the user chooses an unknown, so that a condition may bound it.</summary>
    public static bool IsChosen(Term atom) => atom.Symbol.Meaning is ArgumentPart || atom.Symbol.Meaning == SymbolMark.Setting
        || (atom.Symbol is { Kind: SymbolKind.Input, IsChance: false } && atom.Symbol.Meaning != SymbolMark.SomePass && !Widening.Made(atom));

    public Standing Of(Breach breach, Facts facts)
    {
        Term broken = facts.Settle(breach.Condition);
        if (broken == Term.False) { return new(CheckState.Proved); }

        Digest about = Digest.OfSet(facts.Related(broken.Unknowns()).Select(fact => default(Digest).Add(fact.Condition)));
        if (!_known.TryGetValue((broken, about), out Standing standing))
        {
            _known[(broken, about)] = standing = _solver.Cost > EngineLimits.DoubtEffort ? new(CheckState.Open) : Weigh(breach with { Condition = broken }, facts.With(KnownBounds.Of(broken)));
        }

        return standing;
    }

    /// <summary>Whether values are found for which a condition holds exactly, beside the facts.</summary>
    public bool IsSatisfied(Facts facts, Term condition) => _solver.Cost <= EngineLimits.DoubtEffort && _solver.Allows(facts, condition)
        && _solver.Solve([condition, .. facts.Related(condition.Unknowns()).Select(fact => fact.Condition)], out _, out bool exact) == Satisfiable.Yes && exact;

    public void Dispose() => _solver.Dispose();

    // The unknowns that a size is worked out from, as opposed to those that only choose between sizes.
    private static IEnumerable<Term> NumbersIn(Term size) => (size.Cases() ?? [new Case(Term.True, size)]).SelectMany(each => Outermost(each.Value));

    private static IEnumerable<Term> Outermost(Term term)
    {
        static bool IsAtom(Term part) => part is { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function };
        HashSet<Term> atoms = [];
        bool Enter(Term part)
{
    if (IsAtom(part)) { atoms.Add(part); }

    return part.Has(Traits.Unknown) && !IsAtom(part);
}

term.Subterms(Enter);
        return atoms.OrderBy(atom => atom.Id);
    }

    // Each end has worked its size out from inputs of its own.
    private static bool AreUnrelated(Breach breach)
    {
        static long[]? Owners(Term size) => NumbersIn(size).ToList() is var atoms && atoms.TrueForAll(atom => atom is { Symbol.Differs: true, Args: [{ IsInt: true }, ..] }) ? [.. atoms.Select(atom => atom.Args[0].Value)] : null;
        return breach.Sizes is [var one, var other] && Owners(one) is { } first && Owners(other) is { } second && !first.Intersect(second).Any()
            && (breach.IsMismatch ? first.Length + second.Length > 0 : first.Length > 0 && second.Length > 0);
    }

    private Standing Weigh(Breach breach, Facts facts)
    {
        Term broken = breach.Condition;
        if (!_solver.Allows(facts, broken)) { return new(CheckState.Proved); }

        Term[] numbers = [.. Outermost(broken).Where(atom => !atom.IsReal && IsChosen(atom) && atom.Symbol.Meaning is not ArgumentPart { Aspect: ArgumentAspect.Count or ArgumentAspect.Character or ArgumentAspect.Option } && atom.Max > byte.MaxValue)];
        if (LowerBounds(broken, numbers, facts) is { } least) { return new(CheckState.Conditional, least); }

        if (!breach.IsOnlyUnproved && (AreUnrelated(breach) || FailsForAnySize(breach, facts))) { return new(CheckState.Suspected); }

        return OtherBounds(breach, numbers, facts) is { } bounds ? new(CheckState.Conditional, bounds) : new(CheckState.Open);
    }

    // Most rules fail only for an input that is negative, or too small to give each rank a share.
    private Term? LowerBounds(Term broken, Term[] numbers, Facts facts)
    {
        bool Suffice(IEnumerable<Term> bounds) => Algebra.All(bounds).Replace(Term.Size, size) is var all && !_solver.Allows(facts, Term.And(all, broken)) && _solver.Allows(facts, all);
        foreach (Term floor in numbers.Length == 0 ? [] : (Term[])[0, 1, 2, Term.Size, Term.Size * 2])
        {
            List<Term> bounds = [.. numbers.Select(atom => Term.AtMost(floor, atom))];
            if (Suffice(bounds))
            {
                foreach (Term bound in bounds.Count > 1 ? bounds.ToArray() : [])
                {
                    if (Suffice(bounds.Where(other => other != bound))) { bounds.Remove(bound); }
                }

                return Algebra.All(bounds);
            }
        }

        return null;
    }

    // An input that must not exceed something of fixed size.
    private Term? OtherBounds(Breach breach, Term[] numbers, Facts facts)
    {
        if (numbers.Length == 0 || breach.IsMismatch || breach.Room is not { } room || room.Has(Traits.Unknown)) { return null; }

        Term natural = Algebra.All(numbers.Select(atom => Term.AtMost(0, atom)));
        Term broken = Algebra.Possibly(breach.Condition, form => !Outermost(form).All(numbers.Contains));
        Term holds = Term.Not(Term.Restrict(broken, natural));
        return holds.Weight <= EngineLimits.MostConditionWeight && _solver.Allows(facts, Algebra.All([holds, .. numbers.Select(atom => Term.AtMost(1, atom))]))
            ? (_solver.Allows(facts, Term.And(holds, breach.Condition)) ? Term.And(natural, holds) : holds) : null;
    }

    // It holds only where there is next to nothing to move.
    private bool FailsForAnySize(Breach breach, Facts facts)
    {
        if (breach.Sizes is not [var count, ..] || !count.Has(Traits.Unknown) || count.IsReal || count.Unknowns().Any(Widening.Made)) { return false; }

        Term some = Term.Less(1, count);
        return _solver.Allows(facts, some) && !_solver.Allows(facts, Algebra.Unless(some, breach.Condition));
    }
}
