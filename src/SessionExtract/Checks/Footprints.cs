using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks;

/// <summary>Whether accesses share a byte. Of an open length, only the part that is certain counts.</summary>
internal sealed class Footprints(IDatatypes datatypes)
{
    private readonly List<Term> _ownedCopies = [];
    private readonly List<Term> _accessCopies = [];
    private readonly List<Term> _passes = [];

    public bool CertainlyOverlap(Message a, Message b) => MayShareObject(a, b.Address) && Overlap(Of(a), Of(b));

    public bool CertainlyOverlap(
        Message owned,
        TouchKind kind,
        Term address,
        Term bytes,
        IReadOnlyList<Repetition> repetitions
    )
    {
        if (!MayShareObject(owned, address))
        {
            return false;
        }

        // An object ends as a whole, so it does not matter where in it the buffer lies.
        return kind == TouchKind.End && repetitions.Count == 0
            ? owned.Count.Max > 0
                && (owned.Count.Min > 0 || !owned.Count.Has(Traits.Approximate))
                && Of(owned with { Count = 1 }).Exists(each => ShareObject(each.Start, address))
            : Overlap(Of(owned), [Stretch.Of(address, bytes, repetitions)]);
    }

    /// <summary>
    /// The condition that an access meets a message. Which copy of a repeated stretch it is stays a
    /// <see cref="SymbolMark.SomePass"/>. Null if the message's layout is not known, and its hull may meet the access.
    /// </summary>
    public Term? Overlap(Message owned, Term address, Term bytes, IEnumerable<Repetition> repetitions)
    {
        (Term start, Term exists) = AnyCopy(address, repetitions, _accessCopies);
        Term Meets(Term low, Term length) =>
            Algebra.Any(
                from one in low.Cases() ?? [new Case(Term.True, low)]
                from other in start.Cases() ?? [new Case(Term.True, start)]
                where ObjectOf(one.Value) is { } target && target == ObjectOf(other.Value)
                select Algebra.All([
                    one.Guard,
                    other.Guard,
                    exists,
                    Term.Less(0, bytes),
                    Term.Less(0, length),
                    Term.Less(one.Value, other.Value + bytes),
                    Term.Less(other.Value, one.Value + length),
                ])
            );

        if (datatypes.Pieces(owned)?.ToList() is { Count: <= EngineLimits.MostPiecesInFormula } pieces)
        {
            return Algebra.Any(
                pieces.Select(piece =>
                    AnyCopy(owned.Address + piece.Offset, piece.Repetitions, _ownedCopies) is var (at, real)
                        ? Term.And(real, Meets(at, piece.Bytes))
                        : Term.False
                )
            );
        }

        (Term first, Term end) = Hull(owned);
        return Meets(first, end - first) == Term.False ? Term.False : null;
    }

    /// <summary>The start of any one copy of a repeated stretch, and the condition that there is such a copy.</summary>
    public (Term Start, Term Exists) AnyCopy(Term start, IEnumerable<Repetition> repetitions) =>
        AnyCopy(start, repetitions, _passes);

    /// <summary>The same for two messages.</summary>
    public Term? Overlap(Message owned, Message other)
    {
        if (datatypes.Pieces(other)?.ToList() is not { Count: <= EngineLimits.MostPiecesInFormula } pieces)
        {
            (Term first, Term end) = Hull(other);
            return Overlap(owned, first, end - first, []) == Term.False ? Term.False : null;
        }

        List<Term?> each = pieces.ConvertAll(piece =>
            Overlap(owned, other.Address + piece.Offset, piece.Bytes, piece.Repetitions)
        );
        return each.Contains(null) ? null : Algebra.Any(each!);
    }

    /// <summary>The addresses between which all of a message lies.</summary>
    public (Term Low, Term High) Hull(Message message)
    {
        (Term low, Term high) = datatypes.Span(message);
        return (message.Address + low, message.Address + high);
    }

    public static (Term Low, Term High) Hull(Term address, Term bytes, IEnumerable<Repetition> repetitions) =>
        repetitions
            .Select(each => each.Stride * (each.Count - 1))
            .Aggregate((Low: address, High: address + bytes), (hull, way) =>
                (hull.Low + Term.Least(way, 0), hull.High + Term.Greatest(way, 0))
            );

    /// <summary>The condition that two hulls meet.</summary>
    public static Term MayOverlap((Term Low, Term High) a, (Term Low, Term High) b) =>
        !ShareObject(a.Low, b.Low)
            ? Term.False
            : Algebra.All([
                Term.Less(a.Low, b.High),
                Term.Less(b.Low, a.High),
                Term.Less(a.Low, a.High),
                Term.Less(b.Low, b.High),
            ]);

    /// <summary>Whether a message names some byte twice, which a receive must not.</summary>
    public bool OverlapsItself(Term datatype, Term count)
    {
        List<Stretch> all =
        [
            .. (datatypes.Pieces(new Message(0, count, datatype)) ?? []).Select(piece =>
                Stretch.Of(piece.Offset, piece.Bytes, piece.Repetitions)
            ),
        ];
        static bool Repeats(Stretch stretch) =>
            stretch.Levels.Length > 0
            && stretch.Levels[^1] is var (stride, count)
            && stretch.Inner is var inner
            && (
                (count > 0 && Repeats(inner))
                || (
                    count > 1
                    && Overlap(
                        [inner],
                        [
                            stretch with
                            {
                                Start = stretch.Start + stride,
                                Levels = [.. inner.Levels, (stride, count - 1)],
                            },
                        ]
                    )
                )
            );
        return all.Exists(Repeats) || all.Index().Any(each => Overlap([each.Item], all.GetRange(0, each.Index)));
    }

    /// <summary>Whether two addresses lie in one object, and not in the allocations of different passes.</summary>
    public static bool ShareObject(Term a, Term b) =>
        ObjectOf(a) is { } target
        && target == ObjectOf(b)
        && (a - b).Coefficients.Append((a - b).Constant).All(each => Math.Abs((double)each) < Touch.PassDistance / 2);

    public static Term? ObjectOf(Term address) =>
        address.Op == Op.Address ? address : Array.Find(address.Parts, part => part.Op == Op.Address);

    // The names of the copies are used again, so that equal questions are equal terms.
    private static (Term Start, Term Exists) AnyCopy(Term start, IEnumerable<Repetition> repetitions, List<Term> copies)
    {
        Term exists = Term.True;
        foreach ((int level, (Term stride, Term count)) in repetitions.Index())
        {
            if (level == copies.Count)
            {
                copies.Add(
                    Term.Apply(
                        new Symbol(SymbolKind.Input, "copy")
                        {
                            Min = 0,
                            Max = int.MaxValue,
                            Meaning = SymbolMark.SomePass,
                        }
                    )
                );
            }

            (start, exists) = (start + (stride * copies[level]), Term.And(exists, Term.Less(copies[level], count)));
        }

        return (start, exists);
    }

    // A datatype may hold the addresses itself.
    private static bool MayShareObject(Message message, Term address) =>
        message.Datatype.Has(Traits.Address)
        || address == Term.Zero
        || (ObjectOf(message.Address) is { } target && target == ObjectOf(address));

    private List<Stretch> Of(Message message) =>
        (datatypes.Pieces(message) ?? [])
            .Select(piece => Stretch.Of(message.Address + piece.Offset, piece.Bytes, piece.Repetitions))
            .Where(stretch => stretch.Start.Has(Traits.Address))
            .ToList();

    private static bool Overlap(List<Stretch> first, List<Stretch> second)
    {
        int steps = EngineLimits.MostOverlapSteps;
        return first.Exists(a =>
            second.Exists(b =>
                !a.IsEmpty
                && !b.IsEmpty
                && b.Start - a.Start is { IsInt: true } distance
                && Meet(a, b, distance.Value, ref steps)
            )
        );
    }

    // Takes the outermost repetition apart, but only the copies that come near the other stretch.
    private static bool Meet(Stretch a, Stretch b, long distance, ref int steps)
    {
        if (distance >= a.Width || -distance >= b.Width || steps-- <= 0)
        {
            return false;
        }

        if (a.Levels.Length == 0 || (b.Levels.Length > 0 && b.Levels[^1].Stride > a.Levels[^1].Stride))
        {
            return b.Levels.Length == 0 || Meet(b, a, -distance, ref steps);
        }

        (long stride, long count) = a.Levels[^1];
        Stretch inner = a.Inner;
        long first = stride == 0 ? count - 1 : Math.Max((distance - inner.Width) / stride, 0);
        for (long i = first; i < count && i * stride < distance + b.Width && steps > 0; i++)
        {
            if (Meet(inner, b, distance - (i * stride), ref steps))
            {
                return true;
            }
        }

        return false;
    }

    // Levels are innermost first, and their strides are not negative.
    private sealed record Stretch(Term Start, long Bytes, (long Stride, long Count)[] Levels)
    {
        public bool IsEmpty => Bytes <= 0 || Array.Exists(Levels, level => level.Count <= 0);

        public long Width => Bytes + Levels.Sum(level => level.Stride * (level.Count - 1));

        public Stretch Inner => this with { Levels = Levels[..^1] };

        public static Stretch Of(Term start, Term bytes, IEnumerable<Repetition> repetitions)
        {
            var levels = new List<(long, long)>();
            foreach ((Term stride, Term count) in repetitions)
            {
                long certain = Math.Clamp(
                    count.Min,
                    0,
                    stride.IsInt
                        ? Math.Clamp(
                            (long)((1L << 59) / Math.Max(Math.Abs((double)stride.Value), 1L << 31)),
                            1,
                            int.MaxValue / 8
                        )
                        : 1
                );
                if (stride.IsInt && stride.Value < 0)
                {
                    start += stride.Value * (certain - 1);
                }

                levels.Add((certain > 1 ? Math.Abs(stride.Value) : 0, certain));
            }

            return new Stretch(start, Math.Min(bytes.Min, 1L << 48), [.. levels]);
        }
    }
}
