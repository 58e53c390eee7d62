using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>
/// Writes phases as statements that enumerate exactly the solutions of their guards. A message is written only where
/// the solver shows that its guard holds, and left out only where it cannot.
/// </summary>
internal sealed class PhaseWriter
{
    private readonly GuardTests _tests;
    private readonly ProtocolNames _naming;
    private readonly RoleShape _shape;
    private readonly BranchWriter _branches;
    private readonly LoopWriter _loops;
    private readonly MessageWriter _messages;
    private readonly PlainWriter _plain;
    private int _stepsLeft;

    public PhaseWriter(GuardTests tests, ProtocolNames naming, RoleShape shape)
    {
        (_tests, _naming, _shape) = (tests, naming, shape);
        _branches = new BranchWriter(naming, shape);
        _loops = new LoopWriter(this, tests, _branches, naming, shape);
        _messages = new MessageWriter(tests, naming, shape);
        _plain = new PlainWriter(tests, _branches, _messages, naming, shape);
    }

    /// <summary>Null if some guard or index cannot be said in Pabble.</summary>
    public Block? Write(IReadOnlyList<Phase> phases, FormulaWriter names)
    {
        _stepsLeft =
            ProtocolLimits.MostPhasesWritten
            + (ProtocolLimits.PhasesWrittenPerTransfer * phases.Sum(phase => phase.Transfers.Count()));
        return Sequence(phases, new ProtocolPlace(Term.True, [], names, ["main"])) is { } statements
            ? new Block([.. statements])
            : null;
    }

    public List<Statement>? Sequence(IReadOnlyList<Phase> phases, ProtocolPlace place)
    {
        List<Statement> statements = [];
        ImmutableArray<string> before = place.Calls;
        Phase[] all = [.. phases];
        for (int i = 0, count; i < phases.Count; i += count)
        {
            ImmutableArray<string> calls = CallChains.Common(phases[i].Transfers.Select(each => each.Node.Site))
                ?? before;
            if (Next(new ArraySegment<Phase>(all)[i..], place with { Calls = calls }, place, out count) is not { } own)
            {
                return null;
            }

            if (own.Count > 0 && !calls.SequenceEqual(before) && own[0].Comments.IsEmpty)
            {
                own[0] = own[0] with { Comments = [CallChains.Title(calls, place.Calls)] };
            }

            if (own.Count > 0)
            {
                before = calls;
            }

            statements.AddRange(own);
        }

        return statements;
    }

    public List<Statement>? Solutions(Transfer transfer, ProtocolPlace place)
    {
        if (Term.And(transfer.Guard, place.Context) == Term.False)
        {
            return [];
        }

        var division = new DivisionCanceller(
            claim => _tests.Holds(claim, place),
            _shape.Axes.Length > 1 ? _shape.Axes[^1] : null
        );
        if (!transfer.Variables.IsEmpty)
        {
            return _loops.Enumerate(transfer, place);
        }

        while (true)
        {
            Term guard = Term.Restrict(division.Apply(transfer.Guard), place.Context);
            if (_tests.Holds(guard, place))
            {
                if (!transfer.Dialogues.IsEmpty)
                {
                    return DialogueWriter.Write(transfer.Dialogues, transfer.Ranks[0], _shape, place, _naming)
                        ?? _tests.HandOutwards(null);
                }

                return _messages.Write(transfer, division, place) is { } message ? [message]
                    : _tests.Open is not null && _tests.Narrow(_tests.Open) ? Solutions(transfer, place)
                    : null;
            }

            if (!_tests.IsPossible(guard, place))
            {
                return [];
            }

            // A test of an outer loop often follows from the bounds of an inner one, and then needs no guard.
            Term? test = _tests.OpenTest(guard, place);
            if (
                test is not null
                && place.Loops is [.., var inner]
                && !test.Mentions(inner.Variable)
                && !_shape.Decides(test)
                && Term.Restrict(guard, Term.Implies(guard, test) ? test : Term.Not(test)) is var rest
                && rest != guard
                && _tests.Holds(Term.Ite(rest, guard, Term.Not(guard)), place)
            )
            {
                transfer = transfer with { Guard = rest };
            }
            else if (test is null || !_tests.Narrow(test))
            {
                return _tests.HandOutwards(test);
            }
        }
    }

    // The first phase, with those that follow it under the same condition.
    private List<Statement>? Next(ArraySegment<Phase> phases, ProtocolPlace own, ProtocolPlace place, out int count)
    {
        count = 1;
        if (--_stepsLeft < 0)
        {
            return _tests.HandOutwards(null);
        }

        Term gate = Term.Restrict(phases[0].Precondition, place.Context);
        Term test = place.IsShared ? Algebra.Possibly(gate, form => !place.Hides(form)) : Term.True;
        if (test.IsInt || _tests.Holds(test, place) || !_tests.IsPossible(test, place))
        {
            if (One(phases[0], own) is { } statements)
            {
                return statements;
            }

            if (
                _tests.Open is null
                || !(
                    place.Hides(_tests.Open)
                        ? place.IsShared && !place.IsSplitBy(_tests.Open)
                        : place.IsGuardedBy(_tests.Open)
                )
            )
            {
                return null;
            }

            Term form = _tests.Open.Args[0];
            Term alone = Algebra.Possibly(gate, other => other != form);
            test =
                !alone.IsInt
                && !_tests.Holds(alone, place)
                && (alone.Args[2].IsInt || Algebra.Equations(alone).Any(each => alone == Term.Equal(each, 0)))
                    ? alone
                    : _tests.Open;
        }

        Term[] forms = [.. Algebra.Decisions(test).Select(each => each.Args[0])];
        count += phases
            .Skip(1)
            .Select(phase => Term.Restrict(phase.Precondition, place.Context))
            .TakeWhile(each =>
                Term.Implies(each, test)
                || Term.Implies(each, Term.Not(test))
                || (forms.Length == 1 && Algebra.Decisions(each).Exists(one => one.Args[0] == forms[0]))
            )
            .Count();
        if (
            Sequence(phases[..count], place.Given(test)) is not { } then
            || Sequence(phases[..count], place.Given(Term.Not(test))) is not { } otherwise
        )
        {
            return null;
        }

        return place.Hides(test) ? _branches.Choice(test, then, otherwise)
            : _branches.Guarded(test, then, place) is { } first
            && _branches.Guarded(Term.Not(test), otherwise, place) is { } second
                ? [.. first, .. second]
            : _tests.HandOutwards(null);
    }

    // An open test may be settled further out, by a choice or by splitting a loop. If not, the phase is written
    // plainly.
    private List<Statement>? One(Phase phase, ProtocolPlace place)
    {
        if (!place.IsShared)
        {
            return Exactly(phase, place);
        }

        (Term admitted, Term? open, bool wasCut) = (_tests.Admitted, null, true);
        List<Statement>? exact = Budget.Try(ProtocolLimits.TransferBudget * phase.Transfers.Count(), () =>
        {
            List<Statement>? written = Exactly(phase, place);
            (open, wasCut) = (_tests.Open, false);
            return written;
        });
        if (exact is not null || (open is not null && (open.Has(Traits.Unknown) || IsOfOpenLoops(open, place))))
        {
            return exact;
        }

        _tests.Admitted = admitted;
        return _plain.Write(phase, place) ?? (wasCut ? Exactly(phase, place) : _tests.HandOutwards(null));
    }

    private bool IsOfOpenLoops(Term test, ProtocolPlace place) =>
        !_shape.Decides(test)
        && test.Variables().All(each => _shape.Decides(each) || place.Loops.Exists(level => level.Variable == each));

    private List<Statement>? Exactly(Phase phase, ProtocolPlace place) =>
        (
            phase is Rounds rounds
                ? _loops.Loop(rounds with { Fallback = null }, place)
                : Solutions((Transfer)phase with { Fallback = null }, place)
        ) ?? (_tests.Open is null && phase.Fallback is { } fallback ? Exactly(fallback, place) : null);
}
