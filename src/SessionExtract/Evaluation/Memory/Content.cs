using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>What one object holds: scalars at known offsets, over a formula for everywhere else. Immutable.</summary>
internal sealed class Content(IntMap<Stored> cells, Layer below, Scope scope, bool ranked, Term freed)
{
    private const int WidestCell = 16;

    private Dictionary<Term, Unknowns>? _guesses;

    public Content(Layer below, Scope scope, bool ranked = false)
        : this(IntMap<Stored>.Empty, below, scope, ranked, Term.False) { }

    public IntMap<Stored> Cells => cells;

    /// <summary>Whether anything written to it may differ between ranks.</summary>
    public bool IsRanked => ranked;

    /// <summary>The condition that it has been freed.</summary>
    public Term Freed => freed;

    private Layer Below => below;

    /// <summary>The pointers among the values that were laid over it as formulas.</summary>
    private ImmutableStack<Term> Buried { get; init; } = [];

    /// <summary>Every value that may hold a pointer.</summary>
    public IEnumerable<Term> Pointers =>
        cells.Keys().Select(key => cells[key]!.Value).Where(value => value.Has(Traits.Address)).Concat(Buried);

    public static Content Join(Term condition, Content a, Content b, Scope scope)
    {
        IntMap<Stored> joined = a.Cells;
        List<long> differences = a.Cells.Differences(b.Cells);
        bool ranked = a.IsRanked || b.IsRanked || condition.IsRanked;
        Term freed = Term.Ite(condition, a.Freed, b.Freed);
        ImmutableStack<Term> buried = a.Buried == b.Buried ? a.Buried : [.. a.Buried.Union(b.Buried)];
        if (differences.Exists(offset => !Agree(a, b, offset) || !Agree(b, a, offset)))
        {
            // The two are laid out differently, so the choice waits until the type is known.
            var whole = new Layer(Math.Max(a.Below.Depth, b.Below.Depth) + 1, (at, type) =>
                Term.Ite(condition, a.Read(at, type), b.Read(at, type))
            );
            return new Content(IntMap<Stored>.Empty, whole, scope, ranked, freed)
            {
                Buried = [.. a.Pointers.Union(b.Pointers)],
            };
        }

        foreach (long offset in differences)
        {
            Scalar type = (a.Cells[offset] ?? b.Cells[offset]!).Type;
            joined = joined.With(
                offset,
                new Stored(type, Values.Merge(condition, a.Read(offset, type), b.Read(offset, type), scope))
            );
        }

        (Layer left, Layer right) = (a.Below, b.Below);
        Layer layer =
            left == right
                ? left
                : new Layer(Math.Max(left.Depth, right.Depth) + 1, (at, type) =>
                    Term.Ite(condition, left.Read(at, type), right.Read(at, type))
                );
        return new Content(joined, layer, scope, ranked, freed) { Buried = buried };
    }

    public Content WithFreed(Term condition) => new(cells, below, scope, ranked, condition) { Buried = Buried };

    public Term Read(Term offset, Scalar type)
    {
        if (offset.IsInt)
        {
            return ReadAt(offset.Value, type);
        }

        if (
            offset.Has(Traits.Cases)
            && offset.Alternatives() is { Length: > 1 } cases
            && Array.TrueForAll(cases, each => each.Value.IsInt)
        )
        {
            return offset.Op == Op.Table
                ? Term.PerRank([.. offset.Args.Select((each, rank) => OwnValue(ReadAt(each.Value, type), rank))])
                : Case.Join(cases, each => ReadAt(each.Value, type));
        }

        Term value = ReadSomewhere(offset, type) ?? Guess(offset, type);
        return value.Weight > EvaluationLimits.MostReadWeight ? Guess(offset, type) : value;
    }

    public Content Write(long offset, Scalar type, Term value, Scope now)
    {
        IntMap<Stored> rest = cells[offset]?.Type.Size == type.Size ? cells : Cut(offset, offset + type.Size);
        return new Content(rest.With(offset, new Stored(type, value)), below, now, ranked || value.IsRanked, freed)
        {
            Buried = Buried,
        };
    }

    /// <summary>
    /// Replaces all that lies in a known range. If that is the <paramref name="whole"/> object, nothing old is kept.
    /// </summary>
    public Content Cover(
        long low,
        long high,
        bool whole,
        Func<Term, Scalar, Term> value,
        bool isRanked,
        Scope now,
        IEnumerable<Term> pointers
    )
    {
        Layer old = whole ? Layer.Zeroes() : Shallow(now);
        var layer = new Layer(old.Depth + 1, (at, type) =>
            whole
                ? value(at, type)
                : Choose(Term.Within(at, low, high), () => value(at, type), () => old.Read(at, type))
        );
        return new Content(
            whole ? IntMap<Stored>.Empty : Cut(low, high),
            layer,
            now,
            isRanked || (ranked && !whole),
            freed
        )
        {
            Buried = Bury(whole ? [] : Buried, pointers),
        };
    }

    /// <summary>Applies a write whose place is not known, but lies in the given range.</summary>
    public Content Overlay(long low, long high, Patch patch, bool isRanked, Scope now, IEnumerable<Term> pointers)
    {
        IntMap<Stored> patched = cells;
        ImmutableStack<Term> buried = Buried;
        Layer old = Shallow(now);
        Func<Term, Scalar, Term> under = old.Read;
        List<long> hit = cells.Keys(low, high, EvaluationLimits.MostPatchedCells);
        if (hit.Count > EvaluationLimits.MostPatchedCells)
        {
            patched = cells.Without(low, high);
            under = new Content(cells, old, scope, ranked, freed) { Buried = Buried }.Read;
            buried = [.. Pointers];
            hit.Clear();
        }

        foreach (long offset in hit)
        {
            Stored cell = cells[offset]!;
            Term value = patch(offset, cell.Type, () => cell.Value);
            if (value != cell.Value)
            {
                patched = patched.With(offset, cell with { Value = value });
            }
        }

        var layer = new Layer(old.Depth + 1, (at, type) =>
            at.Max < low || at.Min >= high ? under(at, type) : patch(at, type, () => under(at, type))
        );
        return new Content(patched, layer, now, ranked || isRanked, freed) { Buried = Bury(buried, pointers) };
    }

    /// <summary><c>?:</c> that works out only the arms it needs.</summary>
    public static Term Choose(Term condition, Func<Term> then, Func<Term> otherwise) =>
        condition.IsInt ? (condition == Term.True ? then() : otherwise()) : Term.Ite(condition, then(), otherwise());

    private static ImmutableStack<Term> Bury(ImmutableStack<Term> buried, IEnumerable<Term> pointers) =>
        pointers
            .Where(pointer => pointer.Has(Traits.Address))
            .Aggregate(buried, (stack, pointer) => stack.Push(pointer));

    // Whether a's cell at an offset, if any, is either absent from b or of the same shape there.
    private static bool Agree(Content a, Content b, long offset) =>
        a.Cells[offset] is not { } cell
        || (
            b.Cells[offset] is { } other
                ? Values.SameShape(cell.Type, other.Type)
                : b.Overlapping(offset, offset + cell.Type.Size).Count == 0
        );

    // A cell that only some ranks have written is known on those, whatever it holds on the others.
    private static Term OwnValue(Term cell, int rank) =>
        cell is { Op: Op.Ite, Args: [{ Op: Op.Table } ranks, var then, var otherwise] }
            ? OwnValue(ranks.Entry(rank) == Term.True ? then : otherwise, rank)
            : cell.Entry(rank);

    private Term ReadAt(long offset, Scalar type)
    {
        if (cells[offset] is { } cell && cell.Type.Size == type.Size)
        {
            return Values.Reinterpret(cell.Value, cell.Type, type);
        }

        List<long> overlapping = Overlapping(offset, offset + type.Size);
        if (overlapping.Count == 0)
        {
            return below.Read(offset, type);
        }

        var bytes = new Term[Math.Min(type.Size, sizeof(long))];
        for (int i = 0; i < bytes.Length; i++)
        {
            int at = overlapping.FindLastIndex(start => start <= offset + i);
            bytes[i] =
                at >= 0 && cells[overlapping[at]] is { } part && offset + i < overlapping[at] + part.Type.Size
                    ? Values.Byte(part, (int)(offset + i - overlapping[at]))
                    : below.Read(offset + i, Scalar.U8);
        }

        return Values.FromBytes(bytes, type);
    }

    // Selects among the cells that the offset can reach. C's aliasing rules keep other types out.
    private Term? ReadSomewhere(Term offset, Scalar type)
    {
        int most = type.IsFloat ? EvaluationLimits.MostSelectedReals : EvaluationLimits.MostSelectedCells;
        long stride = Math.Max(offset.Stride(), 1);
        List<long> keys = cells.Keys(
            Math.Max(offset.Min, 0),
            offset.Max == long.MaxValue ? offset.Max : offset.Max + 1,
            4 * most
        );
        if (keys.Count > 4 * most)
        {
            return null;
        }

        keys.RemoveAll(key =>
            !Values.MayAlias(cells[key]!.Type, type)
            || (cells[key]!.Type.Size == type.Size && (key - offset.Constant) % stride != 0)
        );
        if (keys.Count == 0)
        {
            return below.Read(offset, type);
        }

        // Where only the offset's type shows its step, it is at least aligned.
        if (stride % type.Size != 0)
        {
            stride = type.Size;
        }

        if (
            (keys[^1] - keys[0]) / stride >= most
            || keys.Exists(key => cells[key]!.Type.Size != type.Size || (key - keys[0]) % stride != 0)
        )
        {
            return null;
        }

        var items = new Term[((keys[^1] - keys[0]) / stride) + 1];
        for (int i = 0; i < items.Length; i++)
        {
            items[i] = ReadAt(keys[0] + (i * stride), type);
        }

        Term index = (offset - keys[0]) / stride;
        return Term.Select(
            index,
            items,
            index.Min >= 0 && index.Max < items.Length ? items[0] : below.Read(offset, type)
        );
    }

    private Term Guess(Term offset, Scalar type)
    {
        if (type == Scalar.Pointer)
        {
            LosePointers();
        }

        _guesses ??= [];
        if (!_guesses.TryGetValue(offset, out Unknowns? guess))
        {
            _guesses[offset] = guess = new Unknowns(
                scope,
                SymbolKind.Approximation,
                "an element of an array",
                ranked,
                SourceSpan.None
            )
            {
                Imprecision = Imprecision.Of([offset], asIndex: true),
            };
        }

        return guess.Value(type, offset);
    }

    private void LosePointers()
    {
        foreach (Term pointer in Pointers)
        {
            scope.MarkEscaped(pointer);
        }
    }

    // Formulas that are piled too high are forgotten.
    private Layer Shallow(Scope now)
    {
        if (below.Depth < EvaluationLimits.MostLayers)
        {
            return below;
        }

        LosePointers();
        return Layer.Of(new Unknowns(now, SymbolKind.Approximation, "an element of an array", ranked, SourceSpan.None));
    }

    private List<long> Overlapping(long low, long high)
    {
        List<long> keys = cells.Keys(Math.Max(low - WidestCell + 1, 0), high);
        keys.RemoveAll(key => key + cells[key]!.Type.Size <= low);
        return keys;
    }

    // Empties a range. A cell across either end leaves its other bytes behind.
    private IntMap<Stored> Cut(long low, long high)
    {
        IntMap<Stored> rest = cells.Without(low, high);
        foreach (long start in Overlapping(low, low + 1).Concat(Overlapping(high - 1, high)))
        {
            Stored cell = cells[start]!;
            if (start < low)
            {
                rest = rest.With(start, null);
            }

            for (int i = 0; i < cell.Type.Size; i++)
            {
                if (start + i < low || start + i >= high)
                {
                    rest = rest.With(start + i, new Stored(Scalar.U8, Values.Byte(cell, i)));
                }
            }
        }

        return rest;
    }
}
