using SessionExtract.Engine.Running;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Engine.Searching;

/// <summary>Checks the history of a run that has reached a fault, and tells it.</summary>
internal sealed class Witness
{
    private readonly List<Turn> _turns;
    private readonly IReadOnlyDictionary<Term, Term> _model = ImmutableDictionary<Term, Term>.Empty;
    private readonly ArgumentUse? _arguments;

    public Witness(World world, FactSolver oracle, ArgumentUse? arguments = null)
    {
        _arguments = arguments;

        // A count of passes means something else after each widening.
        _turns =
        [
            .. world.Turns.Reverse().Where(turn => turn.Fact is null || !turn.Fact.Unknowns().Any(Widening.Made)),
        ];
        List<Term> facts = [.. _turns.Select(turn => turn.Fact).OfType<Term>().Distinct()];
        Doubt = _turns.Find(turn => turn is { Fact: { } fact, IsAssumed: false } && Forks.IsApproximate(fact));
        Facts known = Facts.None;
        foreach (Term fact in facts)
        {
            Facts more = known.With(fact);
            if (more.IsContradictory)
            {
                Contradiction.UnionWith(fact.Unknowns().Select(each => each.Symbol));
            }

            if (!more.IsContradictory)
            {
                known = more;
            }
        }

        if (Contradiction.Count > 0 || facts.Count == 0)
        {
            return;
        }

        List<Term> conditions = [.. known.All.Select(fact => fact.Condition)];
        conditions.AddRange(Clocks.Order(known.All.SelectMany(fact => fact.Atoms)));
        var choice = new InputChoice(oracle);
        IReadOnlyDictionary<Term, Term>? model = choice.Find(conditions, out Satisfiable answer);
        _model = choice.Closest;
        if (answer == Satisfiable.No)
        {
            IEnumerable<Fact> culprits = known.All.Where(fact => !oracle.Allows(known, fact.Condition));
            Contradiction.UnionWith(
                culprits.DefaultIfEmpty(known.All[0]).SelectMany(fact => fact.Atoms).Select(each => each.Symbol)
            );
        }

        IsImpossible = answer == Satisfiable.No;

        // Some inputs may take the run whatever was approximated, as when they leave a loop no passes to make.
        if (
            Doubt is not null
            && !IsImpossible
            && conditions.ConvertAll(choice.Surely) is var sure
            && !sure.Contains(Term.False)
            && choice.Find(sure) is { } anyway
        )
        {
            (Doubt, model, conditions) = (null, anyway, sure);
        }

        _model = model ?? _model;
        if (Doubt is null && model is null)
        {
            Doubt = _turns.FindLast(turn => turn is { Fact: not null, IsAssumed: false });
            IsUnconfirmed = Doubt is not null;
        }
        else if (Doubt is null)
        {
            (_model, Unusual) = Prefer(choice, conditions);
        }
    }

    /// <summary>Whether its facts cannot all hold, which can happen once some have been forgotten.</summary>
    public bool IsImpossible
    {
        get => field || Contradiction.Count > 0;
    }

    /// <summary>The unknowns that make it impossible.</summary>
    public HashSet<Symbol> Contradiction { get; } = [];

    /// <summary>Whether it rests on inputs alone, but no values were found that take it.</summary>
    public bool IsUnconfirmed { get; }

    /// <summary>The first step that may not be real.</summary>
    public Turn? Doubt { get; }

    /// <summary>What is unusual about all the arguments that take it, if anything is.</summary>
    public string? Unusual { get; }

    public Finding Tell(Finding finding, bool certain)
    {
        // The last fork is the likeliest cause.
        Turn? doubt =
            certain || finding.Code == FindingCode.Unsupported
                ? null
                : _turns.FindLast(turn => turn is { Fact: { } fact, IsAssumed: false } && Forks.IsApproximate(fact))
                    ?? Doubt;
        Term? cause = doubt is null ? null : Causes.First([doubt.Fact!]);
        List<RunStep> steps =
        [
            .. _turns
                .Where(turn => !turn.IsAssumed && turn.Span != SourceSpan.None)
                .Select(turn => new RunStep(Text(turn), turn.Span))
                .Distinct(),
        ];
        if (steps.Count > EngineLimits.MostToldSteps)
        {
            var gap = new RunStep(
                $"… {steps.Count - EngineLimits.MostToldSteps} more steps",
                steps[EngineLimits.MostToldSteps / 3].Span
            );
            steps =
            [
                .. steps.Take(EngineLimits.MostToldSteps / 3),
                gap,
                .. steps.TakeLast(EngineLimits.MostToldSteps * 2 / 3),
            ];
        }

        ImmutableArray<string>? arguments = ArgumentWitness.From(_model, _arguments?.Needed ?? 0);
        return finding with
        {
            Certain = certain && finding.Certain,
            Run = [.. steps],
            Calls = [.. finding.Calls, .. Causes.Origin(cause, "whether this happens depends on")],
            Help = Causes.Advice(cause, doubt?.Rank is not null) ?? finding.Help,
            Arguments = arguments,
            LacksArguments = arguments is null && _model.Keys.Any(IsOfArguments),
            Unusual = Unusual,
        };
    }

    private static bool IsOfArguments(Term input) =>
        input is { Op: Op.Apply, Symbol.Meaning: ArgumentPart { Elsewhere: null } };

    // Prefers a command line such as people give: with all the arguments that the program reads, and sensible numbers.
    private (IReadOnlyDictionary<Term, Term> Model, string? Unusual) Prefer(InputChoice choice, List<Term> conditions)
    {
        Term[] unknowns = [.. conditions.SelectMany(each => each.Unknowns())];
        (IReadOnlyDictionary<Term, Term> model, string? unusual) = (_model, null);
        void Try(List<Term> wishes, string otherwise)
        {
            var values = new Replacement(new Dictionary<Term, Term>(model));
            Satisfiable answer = Satisfiable.Yes;
            if (
                (
                    wishes.TrueForAll(wish => values.Apply(wish) == Term.True)
                        ? model
                        : choice.Find([.. conditions, .. wishes], out answer)
                ) is
                { } better
            )
            {
                (model, conditions) = (better, [.. conditions, .. wishes]);
            }
            else if (answer == Satisfiable.No)
            {
                unusual ??= otherwise;
            }
        }

        if (_arguments is { Refuses: true } use && unknowns.Contains(use.Count))
        {
            Try([Term.Equal(use.Count, use.Read + 1)], "a wrong number of arguments");
            Try([Term.AtMost(use.Count, use.Read + 1)], "a wrong number of arguments");
        }

        Try(ArgumentWitness.Ordinary(unknowns), "an argument that is zero, negative or huge");
        return (model, unusual);
    }

    // A test of each rank's own unknown says whose it is.
    private static string Text(Turn turn) =>
        turn.Fact is null ? turn.Text()
        : turn.Rank is { } rank ? $"on rank {rank}, {turn.Text()}"
        : turn.Text();
}
