using SessionExtract.Checks;
using SessionExtract.Engine.Scripts;
using SessionExtract.Engine.States;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Engine.Running;

/// <summary>The world that is being run, what it is run for, and the values that terms have on its ranks.</summary>
internal sealed class CurrentRun(Script script, int size, SimulationOptions options)
{
    private readonly Valuation _valuation = new(size);

    public World World { get; set; } = null!;

    public Script Script => script;

    public int Size => size;

    public SimulationOptions Options => options;

    public IMatchingRules Rules => options.Rules;

    public IDatatypes Datatypes { get; } = options.Rules.Datatypes;

    public Footprints Footprints { get; } = new(options.Rules.Datatypes);

    public long Steps { get; set; }

    /// <summary>Whether a rank at the head of a loop is held there.</summary>
    public Func<Loop, RankState, bool> Parks { get; set; } = (_, _) => false;

    /// <summary>Set to record meetings and to go on past holes, for samples.</summary>
    public Sampling? Sampling { get; init; }

    /// <summary>Set while looking at what could happen: an abort then stops only its own rank.</summary>
    public bool IsLookingAhead { get; set; }

    /// <summary>Whether facts leave room for a condition. Null where faults are not looked for.</summary>
    public Func<Facts, Term, bool>? Allows { get; init; }

    /// <summary>Null where faults are not looked for.</summary>
    public DoubtJudge? Judge { get; init; }

    public Result Plain { get; } = new(Reserved.AnySource, Reserved.AnyTag, Term.Zero, []);

    public bool TracksOrder { get; } = script.TracksOrder;

    public Term Evaluate(Term term, RankState process) =>
        term.IsInt ? term : _valuation.Of(term, process.Rank, process.Variables);

    public Term Value(Term term, RankState process) => World.Facts.Settle(Evaluate(term, process));

    public Message? Value(Message? message, RankState process) => message?.Map(term => Value(term, process));

    public static bool Stall(RankState process, Term need)
    {
        (process.Status, process.Need) = (RankStatus.Undecided, need);
        return false;
    }

    // The value of a term once the run has made the choices in it; null if the rank must wait for that.
    public Term? Choose(Term term, RankState process)
    {
        Term value = Value(term, process);
        Term? open = !value.Has(Traits.Cases)
            ? null
            : value
                .Subterms(each =>
                    each.Has(Traits.Cases) && each is not { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function }
                )
                .Find(each => each.Op is Op.Decision or Op.Select);
        if (open is null)
        {
            return value;
        }

        Term index = open.Args[0];
        Term inside = open.Op == Op.Decision ? open : World.Facts.Settle(Term.Within(index, 0, open.Args.Length - 2));
        if (inside == Term.False)
        {
            return Choose(value.Replace(open, open.Args[1]), process);
        }

        Stall(process, inside.IsInt ? index : inside);
        return null;
    }

    // As Choose, for a peer or a root, whose every value is tried.
    public Term? Number(Term term, RankState process) =>
        Choose(term, process) is { } value && (value.IsInt || Stall(process, value)) ? value : null;

    public void Complete(Operation operation, Result result)
    {
        if (World[operation.Rank].RequestOf(operation) is { Result: null } request)
        {
            RankState process = World.Edit(operation.Rank);
            process.Requests = process.Requests.With(operation.Handle.Id, request with { Result = result });
            process.Progress++;
            if (process.Status is RankStatus.Blocked or RankStatus.Choosing)
            {
                World.Wake(operation.Rank);
            }
        }
    }
}
