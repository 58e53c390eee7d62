using SessionExtract.Engine.Running;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Searching;

/// <summary>
/// Splits a run on an unknown that a rank needs. Every rank that meets the same term then goes the same way.
/// </summary>
internal sealed class Forks(Machine machine, FactSolver oracle)
{
    /// <summary>The loops whose end has hung on an unknown.</summary>
    public HashSet<Loop> UnknownLengthLoops { get; } = [];

    /// <summary>How many passes such a loop may make.</summary>
    public long MostPasses { get; init; } = long.MaxValue / 8;

    /// <summary>An input is free, even if which one it is, such as the last line read, was approximated.</summary>
    public static bool IsApproximate(Term term) =>
        !term.Has(Traits.Input)
        || term.Subterms(each =>
                each.Has(Traits.Approximate) && !(each.Op == Op.Apply && each.Symbol.Kind == SymbolKind.Input)
            )
            .Exists(each => each is { Op: Op.Apply, Symbol.Kind: SymbolKind.Approximation });

    public Move? Next(World world)
    {
        RankState? behind = null;
        foreach (RankState process in world.Processes)
        {
            if (process.Status == RankStatus.Undecided && (behind is null || process.Line < behind.Line))
            {
                behind = process;
            }
        }

        if (behind is not null && new Factors(oracle).Next(world, behind.Need!, SpanOf(behind)) is { } factored)
        {
            return factored with { Line = LineOf(behind) };
        }

        return behind is not null
                ? (behind.Need!.IsCondition ? Split(world, behind, behind.Need) : Enumerate(world, behind))
            : world.Unpaired is [var (receiver, need), ..] ? Split(world, world[receiver], need)
            : null;
    }

    private static SourceSpan SpanOf(Script script, Line line) =>
        line.Node switch
        {
            Leaf leaf => leaf.Site.Span,
            Iteration loop => loop.Site.Span,
            _ when line.EndsLoop => line.Loop!.Node.Site.Span,
            _ => SpanOf(script, script.Lines[line.Index + 1]),
        };

    // The sets of values of a form for which a condition comes to the same.
    private static List<(Term Values, Term Remainder)> Classes(Term condition, Term form)
    {
        var classes = new List<(Term Values, Term Remainder)>();
        long low = form.Min;
        IEnumerable<long> thresholds = condition
            .Subterms(each => each.Op == Op.Decision)
            .Where(each => each.Args[0] == form)
            .Select(each => each.Value);
        foreach (long high in thresholds.Append(form.Max).Distinct().Order())
        {
            Term values = Facts.Between(form, low, high);
            Term rest = Term.Restrict(condition, values);
            int at = classes.FindIndex(each => each.Remainder == rest);
            classes.Insert(at < 0 ? classes.Count : at, (at < 0 ? values : Term.Or(classes[at].Values, values), rest));
            classes.RemoveRange(at + 1, at < 0 ? 0 : 1);
            low = unchecked(high + 1);
        }

        return classes;
    }

    private Line LineOf(RankState process) =>
        machine.Run.Script.Lines[Math.Min(process.Line, machine.Run.Script.Lines.Length - 1)];

    private SourceSpan SpanOf(RankState process) => SpanOf(machine.Run.Script, LineOf(process));

    private Move Split(World world, RankState process, Term condition)
    {
        (Line line, SourceSpan span) = (LineOf(process), SpanOf(process));
        Term form = Script.FormsOf(condition).OrderBy(IsApproximate).ThenBy(each => each.Id).First();
        bool faultFirst = line.Node is Check && !IsApproximate(form);
        List<Term> sides =
        [
            .. Classes(condition, form)
                .OrderBy(each => each.Remainder == Term.Bool(!faultFirst))
                .Select(each => each.Values),
        ];
        sides.RemoveAll(side => !oracle.Allows(world.Facts, side));
        if (sides is [var only] && world.Facts.With(only).About(form) == world.Facts.About(form))
        {
            return new Move(
                MoveKind.Onward,
                [Move.From(world, next => next.Cut = $"the condition at {span} could not be decided")]
            );
        }

        Term? test =
            line.EndsLoop && process.Status == RankStatus.Undecided
                ? machine.Run.Evaluate(line.Loop!.Test, process)
                : null;
        long pass =
            line.Loop is { } loop && process.Variables[loop.Counter.Id] is { IsInt: true } counter ? counter.Value : 0;
        Term GoesOn(Term side) => test is null ? Term.False : world.Facts.With(side).Settle(test);
        if (test is not null && sides.Count > 1)
        {
            UnknownLengthLoops.Add(line.Loop!);
            sides = [.. sides.OrderBy(side => GoesOn(side) != Term.False)];
        }

        // A loop may also end on a value that a fork has set on the way, which shows only in how long it goes on.
        bool IsTooLong(Term side) =>
            sides.Count > 1
            && (
                test is not null
                    ? pass >= MostPasses && GoesOn(side) != Term.False
                    : line.Loop?.Bound is null && pass > 4 * (MostPasses + 2)
            );
        MoveKind kind =
            sides.Count < 2 ? MoveKind.Onward
            : IsApproximate(form) ? MoveKind.Approximation
            : MoveKind.Input;
        return new Move(kind, sides.ConvertAll(side => Move.From(world, next =>
                {
                    int? owner = form.Unknowns()
                        .Select(machine.Run.Script.Lifetimes.OwnerOf)
                        .FirstOrDefault(rank => rank is not null);
                    next.Learn(side, span, isAssumed: sides.Count < 2, owner);
                    next.WakeAll(RankStatus.Undecided);
                    next.Cut = IsTooLong(side)
                        ? $"the loop at {line.Loop!.Node.Site.Span} was followed for {MostPasses} passes"
                        : null;
                })))
        {
            Line = line,
            Topic = form.Unknowns().MaxBy(each => each.Id)?.Symbol,
            Question =
                test is null && !IsApproximate(form) && form.Unknowns().All(each => each.Args.Length == 0)
                    ? sides.FirstOrDefault()
                    : null,
            FollowsInputs = form.Has(Traits.Input),
            Pass = test is null ? null : pass,
        };
    }

    // The values that a number can take; not whole if there are too many.
    private (List<long> Values, bool IsWhole) ValuesOf(World world, Term number)
    {
        if (number.Min > -EngineLimits.MostPeerValues && number.Max < EngineLimits.MostPeerValues)
        {
            IEnumerable<int> all = Enumerable.Range((int)number.Min, (int)(number.Max - number.Min + 1));
            return ([.. all.Where(value => oracle.Allows(world.Facts, Term.Equal(number, value)))], true);
        }

        List<Term> conditions = [.. world.Facts.Related(number.Unknowns()).Select(fact => fact.Condition)];
        Term probe = Term.Apply(new Symbol(SymbolKind.Input, "value"));
        conditions.Add(Term.Equal(probe, number));
        var values = new List<long>();
        int most = IsApproximate(number) ? EngineLimits.MostApproximatePeerValues : EngineLimits.MostPeerValues;
        Satisfiable more;
        while (
            (more = oracle.Solve(conditions, out IReadOnlyDictionary<Term, Term> model, out _)) == Satisfiable.Yes
            && values.Count < most
            && model.GetValueOrDefault(probe) is { IsInt: true } value
            && !values.Contains(value.Value)
        )
        {
            values.Add(value.Value);
            conditions.Add(Term.Not(Term.Equal(probe, value)));
        }

        return (more != Satisfiable.No && IsApproximate(number) ? [] : [.. values.Order()], more == Satisfiable.No);
    }

    private Move Enumerate(World world, RankState process)
    {
        (Term number, Line line) = (process.Need!, machine.Run.Script.Lines[process.Line]);
        (List<long> values, bool whole) = ValuesOf(world, number);
        List<Term> sides = values.ConvertAll(value => Term.Equal(number, value));
        whole &= sides.RemoveAll(side => !world.Facts.With(side).Settle(number).IsInt) == 0;
        List<Func<World>> ways = sides.ConvertAll(side => Move.From(world, next =>
            {
                next.Learn(side, line.Leaf.Site.Span);
                next.WakeAll(RankStatus.Undecided);
            }));
        if (!whole)
        {
            ways.Add(
                Move.From(world, next =>
                    next.Faults = next.Faults.Add(
                        Causes.Hole(
                            world.Size,
                            line.Leaf,
                            $"it is not known which rank this '{line.Leaf.Function}' names",
                            [number],
                            null
                        )
                    )
                )
            );
        }

        return new Move(IsApproximate(number) ? MoveKind.Approximation : MoveKind.Input, ways) { Line = line };
    }
}
