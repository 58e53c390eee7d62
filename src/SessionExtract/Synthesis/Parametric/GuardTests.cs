using SessionExtract.Pabble;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>
/// Decides the tests in guards at a place in the protocol. One that is still open there is handed outwards: to a loop,
/// which is split at it; to a sequence, which gets a choice; or to the constants, which are narrowed.
/// </summary>
internal sealed class GuardTests(Reasoner reasoner, RoleShape shape)
{
    /// <summary>The condition on the shape's constants under which the statements are right.</summary>
    public Term Admitted { get; set; } = shape.Allowed;

    /// <summary>The test that stopped the last statement from being written; null if something else did.</summary>
    public Term? Open { get; set; }

    public bool Holds(Term claim, ProtocolPlace place) => reasoner.Implies(Term.And(place.Context, Admitted), claim);

    public bool IsPossible(Term condition, ProtocolPlace place) => !Holds(Term.Not(condition), place);

    public List<Statement>? HandOutwards(Term? test)
    {
        Open = test;
        return null;
    }

    // The tests that the guard needs come before those that only tell its cases apart, and inner loops before outer.
    public Term? OpenTest(Term guard, ProtocolPlace place) =>
        Algebra
            .Decisions(guard)
            .Select(node => Term.AtMost(node.Args[0], node.Value))
            .Distinct()
            .OrderBy(test => !Term.Implies(guard, test) && !Term.Implies(guard, Term.Not(test)))
            .ThenByDescending(test =>
                shape.Decides(test) ? -2 : place.Loops.FindLastIndex(level => test.Mentions(level.Variable))
            )
            .FirstOrDefault(test =>
                (Term.Implies(guard, Term.Not(test)) || !Holds(test, place))
                && (Term.Implies(guard, test) || IsPossible(test, place))
            );

    // A test of the constants alone is decided as it is at the pivot, and the protocol admits only values that agree.
    public bool Narrow(Term test)
    {
        if (
            !shape.Decides(test)
            || shape.AtPivot(test) is not { IsInt: true } truth
            || Term.And(Admitted, Term.Ite(truth, test, Term.Not(test))) is var narrower && narrower == Admitted
        )
        {
            return false;
        }

        Admitted = narrower;
        return true;
    }

    // True if the claim holds here; else its open test is handed outwards.
    public bool Ensure(Term claim, ProtocolPlace place)
    {
        while (!Holds(claim, place))
        {
            Open = IsPossible(claim, place) ? OpenTest(claim, place) : null;
            if (Open is null || !shape.Decides(Open) || shape.AtPivot(claim) == Term.False || !Narrow(Open))
            {
                return false;
            }
        }

        return true;
    }

    // Pabble's division truncates, so the dividend is first raised until it is not negative.
    public Term? Floor(Term dividend, Term divisor, ProtocolPlace place)
    {
        var division = new DivisionCanceller(claim => Holds(claim, place));
        return divisor == Term.One ? dividend
            : Holds(Term.AtMost(0, dividend), place) ? division.Apply(dividend / divisor)
            : Ensure(Term.AtMost(0, dividend + divisor), place) ? division.Apply((dividend + divisor) / divisor) - 1
            : null;
    }

    public Term Chosen(Term value, ProtocolPlace place) =>
        value.Cases() is { Length: > 1 } cases && Array.Find(cases, each => Holds(each.Guard, place)) is { } taken
            ? taken.Value
            : value;
}
