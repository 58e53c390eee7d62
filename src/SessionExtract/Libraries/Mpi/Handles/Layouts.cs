using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>
/// A run of <paramref name="Count"/> neighbouring values of one type, repeated as <paramref name="Repetitions"/> say.
/// </summary>
internal sealed record Piece(Term Offset, Term Count, BasicType Type, ImmutableArray<Repetition> Repetitions)
{
    public Term Bytes => Count * Type.Size;
}

/// <summary>
/// What a datatype describes, as a term, so that it may depend on the rank and on N. A layout is a predefined datatype
/// or a handle that holds its measures and then its parts. Counts are never expanded.
/// </summary>
internal static class Layouts
{
    /// <summary>The <see cref="Element"/> of a layout that holds several types.</summary>
    public const long Mixed = 1;

    /// <summary>The <see cref="Element"/> of a layout that holds nothing.</summary>
    public const long Nothing = 2;

    private static readonly Query s_layout = new("layout", each => Unwrap(each[0]));
    private static readonly Query[] s_measures = [.. Enum.GetValues<Measure>().Select(NewQuery)];

    private enum LayoutForm
    {
        /// <summary>A count, a stride in bytes, and what is repeated.</summary>
        Repeated,

        /// <summary>A displacement and a layout, for each block.</summary>
        Blocks,

        /// <summary>A count and what is repeated, at places that are not followed.</summary>
        Scattered,
    }

    private enum Measure
    {
        Size,
        Lower,
        Upper,
        TrueLower,
        TrueUpper,
        Element,
        Alignment,

        /// <summary>1 if the bounds were set by hand, so that enclosing types keep them and add no padding.</summary>
        Resized,
    }

    private static int Measures => s_measures.Length;

    public static Term Of(Term datatype) => s_layout[datatype];

    /// <summary>The bytes of data in a datatype or a layout.</summary>
    public static Term Size(Term type) => Get(type, Measure.Size);

    public static Term Lower(Term type) => Get(type, Measure.Lower);

    public static Term Extent(Term type) => Get(type, Measure.Upper) - Lower(type);

    public static Term TrueLower(Term type) => Get(type, Measure.TrueLower);

    public static Term TrueUpper(Term type) => Get(type, Measure.TrueUpper);

    /// <summary>
    /// The one predefined datatype that it is made of, or <see cref="Mixed"/> or <see cref="Nothing"/>.
    /// </summary>
    public static Term Element(Term type) => Get(type, Measure.Element);

    /// <summary>Where the data of <paramref name="count"/> items begins and ends, if the count is positive.</summary>
    public static (Term Low, Term High) Span(Term type, Term count)
    {
        (Term back, Term forth) = Reach(count, Extent(type));
        return (TrueLower(type) + back, TrueUpper(type) + forth);
    }

    /// <summary>What people call it: <c>MPI_INT</c>, or where it was made.</summary>
    public static string Name(Term datatype) =>
        (datatype.IsInt ? BasicType.Of(datatype.Value)?.Name : Origin.Of(datatype)?.ToString()) ?? "a derived datatype";

    public static Term Contiguous(Term count, Term type) => Repeated(count, Extent(type), type);

    public static Term Repeated(Term count, Term stride, Term type)
    {
        Term inner = Of(type);
        if (count == Term.One)
        {
            return inner;
        }

        (Term back, Term forth) = Reach(count, stride);
        return count == Term.Zero
            ? Blocks([])
            : Make(
                LayoutForm.Repeated,
                [
                    count * Size(inner),
                    Lower(inner) + back,
                    Get(inner, Measure.Upper) + forth,
                    TrueLower(inner) + back,
                    TrueUpper(inner) + forth,
                    .. Inherited(inner),
                ],
                [count, stride, inner]
            );
    }

    /// <summary>
    /// Blocks at displacements in bytes. As in a C struct, the extent is rounded up if <paramref name="pads"/>.
    /// </summary>
    public static Term Blocks(IReadOnlyList<(Term At, Term Type)> blocks, bool pads = false)
    {
        (Term At, Term Type)[] all = [.. blocks.Select(each => (each.At, Type: Of(each.Type)))];
        (Term At, Term Type)[] filled = Array.FindAll(all, each => Size(each.Type) != Term.Zero);
        Term Bound(Measure measure, long marker, Func<Term, Term, Term> pick)
        {
            var marked = Array.FindAll(all, each =>
                marker != 0 && (each.Type == Term.Int(marker) || Get(each.Type, Measure.Resized) == Term.One)
            );
            return (marked.Length > 0 ? marked : filled)
                .Select(each => each.At + Get(each.Type, measure))
                .DefaultIfEmpty(0)
                .Aggregate(pick);
        }

        Term lower = Bound(Measure.Lower, MpiConstants.LowerBound, Term.Least);
        Term upper = Bound(Measure.Upper, MpiConstants.UpperBound, Term.Greatest);
        Term alignment = filled.Aggregate(Term.One, (most, each) =>
            Term.Greatest(most, Get(each.Type, Measure.Alignment))
        );
        bool resized = Array.Exists(all, each =>
            each.Type == Term.Int(MpiConstants.UpperBound) || Get(each.Type, Measure.Resized) == Term.One
        );
        if (pads && !resized)
        {
            upper = lower + ((upper - lower + alignment - 1) / alignment * alignment);
        }

        Term[] elements = [.. filled.Select(each => Element(each.Type)).Distinct()];
        Term element =
            elements.Length == 0 ? Nothing : elements.Aggregate((a, b) => Term.Ite(Term.Equal(a, b), a, Mixed));
        Term size = filled.Aggregate(Term.Zero, (total, each) => total + Size(each.Type));
        return Make(
            LayoutForm.Blocks,
            [
                size,
                lower,
                upper,
                Bound(Measure.TrueLower, 0, Term.Least),
                Bound(Measure.TrueUpper, 0, Term.Greatest),
                element,
                alignment,
                Term.Bool(resized),
            ],
            [.. filled.SelectMany(each => new[] { each.At, each.Type })]
        );
    }

    public static Term Resized(Term type, Term lower, Term extent) =>
        Make(
            LayoutForm.Blocks,
            [
                Size(type),
                lower,
                lower + extent,
                TrueLower(type),
                TrueUpper(type),
                Element(type),
                Get(type, Measure.Alignment),
                Term.True,
            ],
            [0, Of(type)]
        );

    /// <summary><paramref name="count"/> items somewhere between two bounds.</summary>
    public static Term Scattered(Term count, Term type, Term lower, Term upper) =>
        Make(
            LayoutForm.Scattered,
            [count * Size(type), lower, upper, lower, upper, .. Inherited(type)],
            [count, 0, Of(type)]
        );

    /// <summary>
    /// The parts of a layout in the order of its signature, each with how often it occurs; null if it is not known.
    /// </summary>
    public static IEnumerable<(Term Count, Term Layout)>? Parts(Term layout) =>
        layout.Data switch
        {
            LayoutForm.Blocks => layout.Args.Skip(Measures).Chunk(2).Select(block => (Term.One, block[1])),
            LayoutForm => [(layout.Args[Measures], layout.Args[Measures + 2])],
            _ => null,
        };

    /// <summary>
    /// Where the values of <paramref name="count"/> items lie; null if that is not known, or too irregular.
    /// </summary>
    public static List<Piece>? Pieces(Term type, Term count) =>
        type.IsInt && BasicType.Of(type.Value) is { Halves: null } basic
            ? [new Piece(0, count, basic, [])]
            : Repeat(Flatten(Of(type)), count, Extent(type));

    /// <summary>
    /// The condition that the byte at an offset belongs to <paramref name="count"/> items; null if that is not known.
    /// </summary>
    public static Term? Contains(Term type, Term count, Term offset)
    {
        if (IsDense(type))
        {
            return Term.Within(offset - TrueLower(type), 0, count * Size(type));
        }

        Term? any = Term.False;
        foreach (Piece piece in Pieces(type, count) ?? [null!])
        {
            any =
                piece is not null
                && any is not null
                && Contains(piece, offset - piece.Offset, piece.Repetitions.Length) is { } inside
                    ? Term.Or(any, inside)
                    : null;
        }

        return any;
    }

    /// <summary>Whether any number of items fill a stretch of memory, without gaps.</summary>
    public static bool IsDense(Term type) =>
        Size(type) is var size && size == Extent(type) && size == TrueUpper(type) - TrueLower(type);

    private static Term? Contains(Piece piece, Term distance, int levels)
    {
        if (levels == 0)
        {
            return Term.Within(distance, 0, piece.Bytes);
        }

        // Division finds the one copy that can hold it, provided that copies do not interleave.
        (Term stride, Term count) = piece.Repetitions[levels - 1];
        Term width = piece
            .Repetitions.Take(levels - 1)
            .Aggregate(piece.Bytes, (total, each) => total + (each.Stride * (each.Count - 1)));
        return Term.AtMost(width, stride) == Term.True && Contains(piece, distance % stride, levels - 1) is { } inside
            ? Term.And(Term.Within(distance, 0, stride * count), inside)
            : null;
    }

    private static List<Piece>? Flatten(Term layout)
    {
        if (layout.IsInt)
        {
            return BasicType.Of(layout.Value) is { } basic ? [new Piece(0, 1, basic, [])] : null;
        }

        if (layout.Data is not LayoutForm.Blocks)
        {
            return layout.Data is LayoutForm.Repeated
                ? Repeat(Flatten(layout.Args[Measures + 2]), layout.Args[Measures], layout.Args[Measures + 1])
                : null;
        }

        var pieces = new List<Piece>();
        for (int i = Measures; i < layout.Args.Length; i += 2)
        {
            if (pieces.Count > LibraryLimits.MostTypePieces || Flatten(layout.Args[i + 1]) is not { } inner)
            {
                return null;
            }

            pieces.AddRange(inner.Select(piece => piece with { Offset = piece.Offset + layout.Args[i] }));
        }

        return pieces;
    }

    private static List<Piece>? Repeat(List<Piece>? pieces, Term count, Term stride) =>
        count == Term.One
            ? pieces
            : pieces?.ConvertAll(piece =>
                pieces.Count == 1 && piece.Repetitions.IsEmpty && piece.Bytes == stride
                    ? piece with
                    {
                        Count = piece.Count * count,
                    }
                    : piece with
                    {
                        Repetitions = piece.Repetitions.Add(new Repetition(stride, count)),
                    }
            );

    // How far the last of some copies lies before or after the first. An open stride is taken to be positive.
    private static (Term Back, Term Forth) Reach(Term count, Term stride) =>
        stride.Max < 0 ? ((count - 1) * stride, 0) : (0, (count - 1) * stride);

    private static Term[] Inherited(Term type) =>
        [Element(type), Get(type, Measure.Alignment), Get(type, Measure.Resized)];

    private static Term Make(LayoutForm form, Term[] measures, Term[] parts) =>
        Term.Handle(form, 0, [.. measures, .. parts]);

    private static Term Get(Term type, Measure measure) => Measured(type, measure) ?? s_measures[(int)measure][type];

    private static Query NewQuery(Measure measure) =>
        new(
            $"type{measure}",
            each => Measured(each[0], measure),
            measure is Measure.Size or Measure.Alignment ? 0 : -(1L << 48),
            1L << 48
        );

    private static Term? Measured(Term type, Measure measure)
    {
        if (type.IsInt && BasicType.Of(type.Value) is var basic && basic?.Halves is null)
        {
            return measure switch
            {
                Measure.Size or Measure.Upper or Measure.TrueUpper => basic?.Size ?? 0,
                Measure.Alignment => Math.Max(basic?.Group == TypeGroup.Complex ? basic.Size / 2 : basic?.Size ?? 1, 1),
                Measure.Element => basic is { Size: > 0 } ? type : Nothing,
                _ => 0,
            };
        }

        return Unwrap(type) is not { } layout ? null
            : layout.Data is LayoutForm ? layout.Args[(int)measure]
            : Get(layout, measure);
    }

    private static Term? Unwrap(Term type)
    {
        if (type.IsInt && BasicType.Of(type.Value)?.Halves is var (first, second))
        {
            return Blocks([(0, first), (Math.Max(BasicType.Of(first)!.Size, sizeof(int)), second)], pads: true);
        }

        return type.IsInt || type.Data is LayoutForm ? type
            : Origin.Of(type) is { } origin ? (origin.Kind == ObjectKind.Datatype ? type.Args[1] : 0)
            : null;
    }
}
