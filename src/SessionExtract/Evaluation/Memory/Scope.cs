using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>The loops that are being kept as loops. An unknown made here is a function of their counters.</summary>
/// <param name="Counters">Outermost first.</param>
/// <param name="Escaped">
/// The regions whose address has been approximated, so that an unknown pointer may point at them.
/// </param>
internal sealed record Scope(Term[] Counters, SortedDictionary<int, Region> Escaped)
{
    public Scope Enter(Term counter) => this with { Counters = [.. Counters, counter] };

    public void MarkEscaped(Term value)
    {
        foreach (Region region in value.Has(Traits.Address) ? Region.In(value) : [])
        {
            Escaped[region.Id] = region;
        }
    }
}

/// <summary>What might remove an approximation: running some loops in full, or fixing N.</summary>
internal sealed record Imprecision(ImmutableArray<BasicBlock> Loops, bool NeedsSize)
{
    /// <summary>See <see cref="Symbol.Differs"/>.</summary>
    public bool Differs { get; init; }

    public static Imprecision None { get; } = new([], false);

    public bool IsEmpty => Loops.IsEmpty && !NeedsSize && !Differs;

    /// <summary>
    /// The blame that the approximations in these terms carry, and with <paramref name="asIndex"/> all that keeps them
    /// open.
    /// </summary>
    public static Imprecision Of(IEnumerable<Term> terms, bool asIndex = false)
    {
        Traits wanted = asIndex ? Traits.Approximate | Traits.Function | Traits.Variable : Traits.Approximate;
        (HashSet<Term> seen, HashSet<ImmutableArray<BasicBlock>> lists, bool needsSize, bool differs) = (
            [],
            [],
            false,
            false
        );
        List<BasicBlock> loops = [];
        foreach (Term term in terms)
        {
            needsSize = needsSize || (asIndex && VariesWithSize(term));
            differs = differs || ReadsOwnInput(term);
            foreach (Term part in term.Subterms(each => each.Has(wanted), seen))
            {
                if (part.Op == Op.Apply || (asIndex && part.Op == Op.Variable))
                {
                    (needsSize, differs) = (needsSize || part.Symbol.NeedsSize, differs || part.Symbol.Differs);

                    // Most symbols share their list with others.
                    if (!part.Symbol.Loops.IsEmpty && lists.Add(part.Symbol.Loops))
                    {
                        loops.AddRange(part.Symbol.Loops);
                    }
                }
            }
        }

        return new Imprecision(lists.Count == 1 ? lists.First() : [.. loops.Distinct()], needsSize)
        {
            Differs = differs,
        };
    }

    /// <summary>Whether a term holds an input that each rank has for itself.</summary>
    public static bool ReadsOwnInput(Term term) =>
        term.IsRanked
        && term.Has(Traits.Input)
        && term.Subterms(each => each.IsRanked && each.Has(Traits.Input))
            .Exists(each => each is { Op: Op.Apply, Symbol.Kind: SymbolKind.Input });

    // That an unknown is each rank's own stays so at any N.
    private static bool VariesWithSize(Term term) =>
        term.Has(Traits.Size | Traits.Ranked)
        && term.Subterms(each =>
                each.Has(Traits.Size | Traits.Ranked)
                && each is not { Op: Op.Apply, Symbol.Kind: not SymbolKind.Function }
            )
            .Exists(each => each.Op is Op.Size or Op.Rank or Op.Table or Op.Variable);

    public Imprecision And(Imprecision other) =>
        other.IsEmpty ? this
        : IsEmpty ? other
        : new Imprecision([.. Loops.Union(other.Loops)], NeedsSize || other.NeedsSize)
        {
            Differs = Differs || other.Differs,
        };
}

/// <summary>
/// A source of unknown values for one occurrence in the program: one value, or one for each offset in memory.
/// </summary>
internal sealed class Unknowns(Scope scope, SymbolKind kind, string name, bool ranked, SourceSpan origin)
{
    private Symbol?[]? _symbols;

    public bool IsRanked => ranked;

    public Imprecision Imprecision { get; init; } = Imprecision.None;

    public ISymbolMeaning? Meaning { get; init; }

    public bool IsChance { get; init; }

    public long Min { get; init; } = long.MinValue;

    public long Max { get; init; } = long.MaxValue;

    public static Unknowns Unset(Scope scope, string name, SourceSpan origin) =>
        new(scope, SymbolKind.Approximation, $"the uninitialised '{name}'", ranked: true, origin)
        {
            Meaning = SymbolMark.Uninitialised,
        };

    public Term Value(Scalar type, params ReadOnlySpan<Term> at)
    {
        (long min, long max) = Bounds.Of(type);
        _symbols ??= new Symbol?[(int)Scalar.Pointer + 1];
        Symbol symbol = _symbols[(int)type] ??= new Symbol(kind, name)
        {
            Min = Math.Max(min, Min),
            Max = Math.Min(max, Max),
            IsReal = type.IsFloat,
            Origin = origin,
            Meaning = Meaning,
            Loops = Imprecision.Loops,
            NeedsSize = Imprecision.NeedsSize,
            Differs = ranked && Imprecision.Differs,
            IsChance = IsChance,
        };
        return Term.Apply(symbol, ranked ? [Term.Rank, .. scope.Counters, .. at] : [.. scope.Counters, .. at]);
    }
}
