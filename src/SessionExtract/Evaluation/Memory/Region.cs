using System.Numerics;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Memory;

internal enum RegionKind
{
    /// <summary>It exists from the start: a global, a string literal, or a library's hidden state.</summary>
    Static,
    Local,
    Heap,
    Function,
}

/// <summary>
/// One C object, or a function: what an <see cref="Op.Address"/> points at. Each rank has its own copy.
/// </summary>
internal sealed class Region(int id, RegionKind kind, string name, Content initial)
{
    public int Id { get; } = id;

    public RegionKind Kind { get; } = kind;

    public string Name { get; } = name;

    /// <summary>A string literal is named by its text, in quotes.</summary>
    public bool IsLiteral => Name.StartsWith('"');

    public bool IsConstant { get; set; }

    /// <summary>What it holds before anything is written.</summary>
    public Content Initial { get; } = initial;

    /// <summary>In bytes, if known.</summary>
    public Term? Size { get; set; }

    /// <summary>For an object that grows in place, finds its size on the current paths, if that is known.</summary>
    public Func<Term?>? GrowingSize { get; set; }

    /// <summary>Whether it stands for the nodes of a container, each of which is an object of its own.</summary>
    public bool HoldsNodes { get; set; }

    public Term? CurrentSize => Size ?? GrowingSize?.Invoke();

    /// <summary>As declared; for an allocation, the type of its elements if the call shows it.</summary>
    public CType? Type { get; init; }

    /// <summary>The type of its elements, if it holds scalars of one type.</summary>
    public Scalar? Element => ElementOf(Type);

    /// <summary>
    /// If it stands for the rows that a loop has allocated, the variable that numbers them in <see cref="Size"/>. They
    /// lie <see cref="Touch.PassDistance"/> apart.
    /// </summary>
    public Term? RowIndex { get; init; }

    public Function? Function { get; init; }

    public Term Address => field ??= Term.Address(this);

    /// <summary>
    /// One allocation in a loop stands for those of all passes. Where accesses are compared, this is added to its
    /// address to keep them apart.
    /// </summary>
    public Term Displacement { get; init; } = Term.Zero;

    /// <summary>Whether an operation may own it beyond its call, so that accesses are recorded.</summary>
    public bool IsWatched { get; set; }

    /// <summary>
    /// Whether a thread or a signal handler may write it at any time, so that no read of it is known.
    /// </summary>
    public bool IsShared { get; set; }

    /// <summary>The regions whose addresses occur in a term.</summary>
    public static IEnumerable<Region> In(Term term) =>
        term.Subterms(each => each.Has(Traits.Address))
            .Where(each => each.Op == Op.Address)
            .Select(each => (Region)each.Data!);

    /// <summary>What a person would call the cell at an offset: the object, with the members that lead to it.</summary>
    public string NameAt(long offset)
    {
        (string name, CType? type) = (Name, Type);
        while (
            type is RecordType { IsUnion: false } record
            && offset < record.Size
            && record.Fields.LastOrDefault(field => field.Offset <= offset) is { } member
        )
        {
            (name, type, offset) = (
                name.Contains(' ') ? member.Name : $"{name}.{member.Name}",
                member.Type,
                offset - member.Offset
            );
        }

        return name;
    }

    public override string ToString() => Name;

    private static Scalar? ElementOf(CType? type) =>
        type is ArrayType array ? ElementOf(array.Element) : (type as ScalarType)?.Scalar;
}

/// <summary>
/// One place that a pointer may point at. Without a region, <paramref name="Offset"/> is the pointer itself: null or
/// unknown.
/// </summary>
internal sealed record Place(Term Guard, Region? Region, Term Offset)
{
    /// <summary>A pointer as the tree holds it: see <see cref="Region.Displacement"/>.</summary>
    public static Term Displaced(Term pointer) =>
        Array.TrueForAll(Of(pointer), place => (place.Region?.Displacement ?? Term.Zero) == Term.Zero)
            ? pointer
            : Of(pointer)
                .Aggregate(Term.Zero, (rest, place) =>
                    Term.Ite(
                        place.Guard,
                        (place.Region is { } region ? region.Address + region.Displacement : 0) + place.Offset,
                        rest
                    )
                );

    public static Place[] Of(Term pointer)
    {
        if (!pointer.Has(Traits.Address))
        {
            return [new Place(Term.True, null, pointer)];
        }

        return pointer.Cases() is { } cases
            ? Array.ConvertAll(cases, each => Split(each.Guard, each.Value))
            : [Split(Term.True, pointer)];
    }

    /// <summary>The size of the object or of the row that it lies in, if that is known, and its offset there.</summary>
    public (Term? Size, Term Offset) Room()
    {
        if (Region?.RowIndex is not { } index)
        {
            return (Region?.CurrentSize, Offset);
        }

        Term row = (Offset.Constant + (Touch.PassDistance / 2)) >> BitOperations.Log2(Touch.PassDistance);
        foreach (Term part in Offset.Parts.Where(part => Offset.CoefficientOf(part) % Touch.PassDistance == 0))
        {
            row += part * (Offset.CoefficientOf(part) / Touch.PassDistance);
        }

        return (Region.Size?.Replace(index, row), Offset - (row * Touch.PassDistance));
    }

    private static Place Split(Term guard, Term pointer)
    {
        if (pointer.Op == Op.Address)
        {
            return new Place(guard, (Region)pointer.Data!, Term.Zero);
        }

        Term[] bases = Array.FindAll(pointer.Parts, part => part.Op == Op.Address);
        return bases.Length == 1 && pointer.CoefficientOf(bases[0]) == 1
            ? new Place(guard, (Region)bases[0].Data!, pointer - bases[0])
            : new Place(guard, null, pointer);
    }
}
