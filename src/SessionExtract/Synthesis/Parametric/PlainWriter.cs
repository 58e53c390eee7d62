using SessionExtract.Limits;
using SessionExtract.Pabble;
using SessionExtract.Terms;

namespace SessionExtract.Synthesis.Parametric;

/// <summary>
/// Writes a phase whose loops have no exact bounds in Pabble: each variable runs over a range that is wide enough, and
/// the tests of the guard pick the solutions.
/// </summary>
internal sealed class PlainWriter(
    GuardTests tests,
    BranchWriter branches,
    MessageWriter messages,
    ProtocolNames naming,
    RoleShape shape
)
{
    /// <summary>Null if the phase depends on something that the protocol has no name for.</summary>
    public List<Statement>? Write(Phase phase, ProtocolPlace place) =>
        phase switch
        {
            Rounds rounds => Loop(rounds, place),
            Transfer { Variables: [var variable, .. var rest] } transfer => Over(
                OpenLoop.Of(transfer, variable),
                transfer.Guard,
                null,
                place,
                inside => Write(transfer with { Variables = rest }, inside)
            ),
            _ => Guarded((Transfer)phase, place),
        };

    private List<Statement>? Loop(Rounds rounds, ProtocolPlace place)
    {
        Term clock = rounds.IsTheLoop ? rounds.Loop!.Counter : OpenLoop.NewCounter("clock");
        List<Phase> body = [.. rounds.Body.Select(phase => phase.Select(transfer => transfer.Tick(clock, shape.Size)))];
        List<Statement>? Body(ProtocolPlace inside) =>
            body.ConvertAll(phase => Write(phase, inside)) is var parts && !parts.Contains(null)
                ? [.. parts.SelectMany(part => part!)]
                : null;

        Term any = Algebra.Any(body.SelectMany(phase => phase.Transfers).Select(each => each.Guard));
        return Over(
            rounds.Loop is null ? new OpenLoop(clock, "turn") : OpenLoop.Of(rounds.Loop, clock),
            any,
            rounds.Trips is { } trips ? trips - 1 : null,
            place,
            Body
        );
    }

    private List<Statement>? Over(
        OpenLoop level,
        Term guard,
        Term? guess,
        ProtocolPlace place,
        Func<ProtocolPlace, List<Statement>?> body
    )
    {
        Term variable = level.Variable;
        IEnumerable<Term?> bounds =
        [
            guess,
            .. level.Ceilings(guard, place).Where(room => !room.IsInt),
            shape.Depth is { } depth ? depth - 1 : null,
            .. level
                .Ceilings(guard, place)
                .Where(room => room.IsInt)
                .Append(ProtocolLimits.MostDoublings)
                .OrderBy(room => room.Value),
            shape.Size - 2,
            shape.Size - 1,
            (shape.Size * 2) - 1,
        ];
        if (
            bounds.FirstOrDefault(bound =>
                bound is not null
                && place.Names.Write(bound) is not null
                && tests.Holds(Term.AtMost(variable, bound), place.Given(guard))
            )
            is not { } last
        )
        {
            return null;
        }

        Term first = tests.Holds(Term.Less(0, variable), place.Given(guard)) ? 1 : 0;
        string name = naming.Counter(level.Name, place.Names.InScope);
        ProtocolPlace inside = place.Given(Term.Within(variable, first, last + 1)) with
        {
            Loops = place.Loops.Add(level),
            Names = place.Names.With(variable, new Arith.Name(name) - level.First),
        };
        return body(inside) switch
        {
            [_, ..] statements =>
            [
                new ForeachStatement(
                    name,
                    first.Value + level.First,
                    place.Names.Write(last + level.First)!,
                    new Block([.. statements]) { Remark = LoopWriter.RemarkOn(last, guard) }
                ),
            ],
            var nothing => nothing,
        };
    }

    private List<Statement>? Guarded(Transfer transfer, ProtocolPlace place, int splits = 0)
    {
        DivisionCanceller DivisionAt(ProtocolPlace at) =>
            new(claim => tests.Holds(claim, at), shape.Axes.Length > 1 ? shape.Axes[^1] : null);

        Term guard = Term.Restrict(DivisionAt(place).Apply(transfer.Guard), place.Context);
        if (!tests.IsPossible(guard, place))
        {
            return [];
        }

        guard = Simplest(guard, place);
        ProtocolPlace inside = place.Given(guard);
        if (place.Hides(guard) || !transfer.Dialogues.IsEmpty)
        {
            return null;
        }

        if (messages.Write(transfer, DivisionAt(inside), inside) is { } message)
        {
            return guard == Term.True ? [message] : branches.Guarded(guard, [message], place);
        }

        List<Statement>? Arm(Term side) => Guarded(transfer with { Guard = Term.And(guard, side) }, place, splits + 1);
        return
            splits < ProtocolLimits.MostSplits
            && tests.Open is { } test
            && !Term.Implies(guard, test)
            && !Term.Implies(guard, Term.Not(test))
            && Arm(test) is { } then
            && Arm(Term.Not(test)) is { } otherwise
            ? [.. then, .. otherwise]
            : null;
    }

    // Without the tests that make no difference here.
    private Term Simplest(Term guard, ProtocolPlace place)
    {
        foreach (Term test in Algebra.Tests(guard).OrderByDescending(each => each.Weight).ToArray())
        {
            guard = Array.Find([Term.Restrict(guard, test), Term.Restrict(guard, Term.Not(test))], other =>
                other != guard && tests.Holds(Term.Ite(other, guard, Term.Not(guard)), place)
            ) ?? guard;
        }

        return guard;
    }
}
