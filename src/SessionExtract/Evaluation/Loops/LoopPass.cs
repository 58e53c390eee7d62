using SessionExtract.Evaluation.Control;
using SessionExtract.Evaluation.Memory;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Loops;

/// <summary>One evaluation of a loop's body that stands for every pass.</summary>
internal sealed class LoopPass(LoopShape shape, State entry, Term counter, Scope scope, int firstId)
{
    private readonly HashSet<Region> _outliving = [];

    public LoopShape Shape { get; } = shape;

    public State Entry { get; } = entry;

    public Term Counter { get; } = counter;

    /// <summary>The scope inside the loop.</summary>
    public Scope Scope { get; } = scope;

    public Imprecision Imprecision { get; set; } = Imprecision.None;

    public List<Write> Writes { get; } = [];

    /// <summary>For each array that one store moves through, what stands for the cells of earlier passes.</summary>
    public Dictionary<Sweep, Unknowns> Earlier { get; } = [];

    /// <summary>The objects that are freed on the way round, and were not at the head.</summary>
    public List<Region> Freed { get; } = [];

    /// <summary>The walk over the body. Once it is run, its pending states are those that leave the loop.</summary>
    public Walk Walk { get; set; } = null!;

    /// <summary>The state that goes round again, if any does.</summary>
    public State? Back { get; set; }

    public Term Again => Back?.Guard ?? Term.False;

    /// <summary>
    /// Whether the loop's variables may differ between ranks whatever their values, as when ranks leave at different
    /// times.
    /// </summary>
    public bool IsRanked { get; set; }

    public Unknowns Approximations(string what, bool ranked) =>
        new(Scope, SymbolKind.Approximation, what, ranked, Shape.Span) { Imprecision = Imprecision };

    /// <summary>Whether a region outlives a pass.</summary>
    public bool IsOuter(Region region) =>
        region.Kind is RegionKind.Static or RegionKind.Function
        || Entry.Memory[region.Id] is not null
        || _outliving.Contains(region);

    /// <summary>Lets a region that was made after the loop began count as one that outlives a pass.</summary>
    public void Outlive(Region region) => _outliving.Add(region);

    /// <summary>Whether what a pass writes to a region stems from an input that each rank has for itself.</summary>
    public Imprecision OwnInputsIn(Region region) =>
        OwnInputsIn(
            Writes
                .Where(write => write.Region == region)
                .SelectMany(write => new[] { write.Offset, write.Value })
                .OfType<Term>()
        );

    public static Imprecision OwnInputsIn(IEnumerable<Term> terms) =>
        Imprecision.None with
        {
            Differs = Imprecision.Of(terms).Differs,
        };

    /// <summary>Whether a term is the same in every pass.</summary>
    public bool IsInvariant(Term term) => Varying(term).Count == 0;

    /// <summary>Whether a term depends on the pass only through the counter.</summary>
    public bool IsFormula(Term term) => Varying(term).TrueForAll(each => each == Counter);

    /// <summary>The variables in a term that the loop binds, and the objects in it that the loop creates.</summary>
    public List<Term> Varying(Term term) =>
        term.Subterms(each => each.Has(Traits.Address) || (each.Has(Traits.Variable) && each.Id >= firstId))
            .FindAll(each =>
                each.Op == Op.Address ? !IsOuter((Region)each.Data!) : each.Op == Op.Variable && !IsOuterVariable(each)
            );

    // An operation makes a variable only when it is read, which may be in a later loop.
    private bool IsOuterVariable(Term variable) =>
        variable.Id < firstId || (variable.Symbol.Meaning is Delivered result && result.Age < firstId);
}
