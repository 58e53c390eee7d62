using SessionExtract.Checks;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Engine.Running;

/// <summary>What is known of a rule that no run was found to break.</summary>
/// <param name="Condition">For a conditional one, the bounds on inputs that it needs. They may mention N.</param>
internal readonly record struct Standing(CheckState State, Term? Condition = null);

/// <summary>
/// Decides whether a rule about sizes holds although its condition is open: always, for inputs within some bounds, or
/// as far as nobody knows. It changes no run.
/// </summary>
internal sealed class DoubtJudge(int size) : IDisposable
{
    private readonly FactSolver _solver = new(EngineLimits.DoubtSolverEffort);
    private readonly Dictionary<(Term Broken, Digest Facts), Standing> _known = [];

    private bool _hasLeftOpen;

    private long Ordinary => 16L * size;

    private bool IsSpent =>
        _solver.Cost > (_hasLeftOpen ? EngineLimits.DoubtEffortOnceOpen : EngineLimits.DoubtEffort)
        || _solver.HardQuestions > EngineLimits.MostHardDoubts;

    public Standing Of(Breach breach, Facts facts)
    {
        Term broken = facts.Settle(breach.Condition);
        if (broken == Term.False)
        {
            return new(CheckState.Proved);
        }

        Digest about = Digest.OfSet(
            facts.Related(broken.Unknowns()).Select(fact => default(Digest).Add(fact.Condition))
        );
        if (!_known.TryGetValue((broken, about), out Standing standing))
        {
            _known[(broken, about)] = standing = IsSpent
                ? new(CheckState.Open)
                : Weigh(
                    breach with
                    {
                        Condition = Algebra.Factored(broken),
                    },
                    facts.With(KnownBounds.Of(broken)).With(Algebra.RowBounds(broken))
                );
        }

        _hasLeftOpen |= standing.State >= CheckState.Open;
        return standing;
    }

    /// <summary>Whether values are found for which a condition holds exactly, beside the facts.</summary>
    public bool IsSatisfied(Facts facts, Term condition) =>
        !IsSpent
        && _solver.Allows(facts, condition)
        && _solver.Solve(
            [condition, .. facts.Related(condition.Unknowns()).Select(fact => fact.Condition)],
            out _,
            out bool exact
        ) == Satisfiable.Yes
        && exact;

    public void Dispose() => _solver.Dispose();

    // The unknowns that a size is worked out from, as opposed to those that only choose between sizes.
    private static IEnumerable<Term> NumbersIn(Term size) =>
        (size.Cases() ?? [new Case(Term.True, size)]).SelectMany(each => InputBounds.Outermost(each.Value));

    private static bool AreSeparateDraws(Term one, Term other) =>
        NumbersIn(one).Concat(NumbersIn(other)).All(atom => atom.Symbol.IsChance)
        && !NumbersIn(one).Intersect(NumbersIn(other)).Any();

    // Each end has worked its size out from inputs of its own.
    private static bool AreUnrelated(Breach breach)
    {
        static long[]? Owners(Term size) =>
            NumbersIn(size).ToList() is var atoms
            && atoms.TrueForAll(atom => atom.Args is [{ IsInt: true }, ..])
            && (atoms.Count == 0 || atoms.Exists(atom => atom.Symbol.Differs || atom.Symbol.IsChance))
                ? [.. atoms.Select(atom => atom.Args[0].Value)]
                : null;
        return breach.Sizes is [var one, var other]
            && Owners(one) is { } first
            && Owners(other) is { } second
            && (!first.Intersect(second).Any() || AreSeparateDraws(one, other))
            && (breach.IsMismatch ? first.Length + second.Length > 0 : first.Length > 0 && second.Length > 0);
    }

    private Standing Weigh(Breach breach, Facts facts)
    {
        (Term broken, int hard) = (breach.Condition, _solver.HardQuestions);
        if (!_solver.Allows(facts, broken))
        {
            return new(CheckState.Proved);
        }

        if (
            broken.Has(Traits.Unknown)
            && broken.Unknowns().All(atom => atom.Symbol.Meaning == SymbolMark.Unsynchronised)
        )
        {
            return new(CheckState.Suspected);
        }

        // A question that is too hard stays so under further bounds.
        bool IsPossible(Term condition) =>
            _solver.HardQuestions > hard + 1 || _solver.Allows(facts, condition.Replace(Term.Size, size));
        if (InputBounds.Floors(broken, IsPossible) is { } least)
        {
            return new(CheckState.Conditional, least);
        }

        if (
            !breach.IsOnlyUnproved
            && (
                AreUnrelated(breach)
                || breach.Sizes.Any(size => size.IsFromUnset())
                || FailsForAnySize(breach, facts)
                || IsSweptOver(broken, facts)
            )
        )
        {
            return new(CheckState.Suspected);
        }

        bool isOfFixedRoom = !breach.IsMismatch && breach.Room?.Has(Traits.Unknown) == false;
        if (
            !isOfFixedRoom
            || _solver.HardQuestions > hard + 1
            || InputBounds.Ceilings(broken, breach.Room!.Max > 1 ? 2 : Ordinary, IsPossible) is not { } bounds
        )
        {
            return new(CheckState.Open);
        }

        // A program that limits the input itself has said which values it means to handle.
        bool isAccepted =
            !breach.IsOnlyUnproved && !broken.Has(Traits.Approximate) && !IsPossible(InputBounds.AreHuge(broken));
        return isAccepted ? new(CheckState.Suspected) : new(CheckState.Conditional, bounds);
    }

    // A loop gets to the memory when every input is ordinary, unless a test on the data keeps it away.
    private bool IsSweptOver(Term overlap, Facts facts)
    {
        Term reaches = Algebra.Possibly(overlap, form => form.Op is Op.RealLess or Op.RealEqual);
        Term[] numbers = InputBounds.NumbersIn(reaches);
        Term[] others = [.. InputBounds.Outermost(reaches).Except(numbers)];
        return others.Length > 0
            && Array.TrueForAll(others, atom => atom.Symbol.Meaning == SymbolMark.SomePass)
            && IsSatisfied(facts, Algebra.All([reaches, .. numbers.Select(atom => Term.Equal(atom, Ordinary))]));
    }

    // It holds only where there is next to nothing to move.
    private bool FailsForAnySize(Breach breach, Facts facts)
    {
        if (
            breach is not { Sizes: [var count, ..], Room: { } room }
            || room.Max <= 1
            || !count.Has(Traits.Unknown)
            || count.IsReal
            || count.Unknowns().Any(Widening.Made)
        )
        {
            return false;
        }

        Term some = Term.Less(1, count);
        return _solver.Allows(facts, some) && !_solver.Allows(facts, Algebra.Unless(some, breach.Condition));
    }
}
