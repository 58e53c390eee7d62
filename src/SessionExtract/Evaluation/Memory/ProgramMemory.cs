using SessionExtract.Evaluation.Control;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Memory;

/// <summary>
/// Loads and stores. An access without a source span is not the program's own, and races with nothing.
/// </summary>
internal sealed class ProgramMemory(CurrentPaths paths, TouchRecorder touches)
{
    private readonly Dictionary<Term, Imprecision> _blames = [];

    public AccessRules Rules { get; } = new(paths);

    public List<Write>? Log { get; set; }

    public Content ContentOf(Region region) =>
        region.IsShared ? Racing(region) : paths.Memory[region.Id] ?? region.Initial;

    /// <summary>Whether an object is a local whose block has been left.</summary>
    public bool HasEnded(Region region) => region.Kind == RegionKind.Local && paths.Memory[region.Id] is null;

    public Term Load(Term address, Scalar type, SourceSpan? span = null)
    {
        Place[] places = Place.Of(address);
        Term? value = null;
        foreach (Place place in places)
        {
            // A run that follows a null pointer goes no further.
            if (place.Region is not null || !place.Offset.IsInt)
            {
                touches.Record(TouchKind.Read, place, type.Size, span);
                Term read = place.Region is null
                    ? Stray(place.Offset, span).Value(type)
                    : ContentOf(place.Region).Read(place.Offset, type);

                // Where ranks point at different cells, each sees only what it has written there itself.
                if (place.Guard.Op == Op.Table)
                {
                    read = read.Given(place.Guard);
                }

                value = value is null ? read : Term.Ite(place.Guard, read, value);
            }
        }

        return value?.Given(paths.Path) ?? Stray(address, span).Value(type);
    }

    /// <summary>Reads, at any later time, what now lies at a distance from an address.</summary>
    public Filling Snapshot(Term address)
    {
        Place[] places = Place.Of(address);
        Content?[] contents = Array.ConvertAll(places, place => place.Region is null ? null : ContentOf(place.Region));
        Unknowns? stray = Array.Exists(contents, content => content is null) ? Stray(address, null) : null;
        Term path = paths.Path;
        Term Read(Term offset, Scalar type)
        {
            Term? value = null;
            for (int i = 0; i < places.Length; i++)
            {
                Term read = contents[i]?.Read(places[i].Offset + offset, type) ?? stray!.Value(type, offset);
                value = value is null ? read : Term.Ite(places[i].Guard, read, value);
            }

            return value!.Given(path);
        }

        bool ranked = address.IsRanked || Array.Exists(contents, content => content?.IsRanked ?? true);
        return new Filling(Read, ranked) { Pointers = contents.SelectMany(content => content?.Pointers ?? []) };
    }

    /// <summary>
    /// Stores a scalar. <paramref name="extent"/> gives the array within an object that the source keeps it to.
    /// </summary>
    public void Store(
        Term address,
        Scalar type,
        Term value,
        SourceSpan? span = null,
        Func<Region, (long Low, long High)>? extent = null
    )
    {
        foreach (Place place in Place.Of(address))
        {
            touches.Record(TouchKind.Write, place, type.Size, span);
            if (place.Region is not { } region)
            {
                paths.Scope.MarkEscaped(value);
                WriteStray(place.Offset, type);
            }
            else if (place.Offset.IsInt)
            {
                StoreAt(region, place.Offset.Value, type, place.Guard, value);
            }
            else if (
                place.Offset.Has(Traits.Cases)
                && place.Offset.Alternatives() is { } cases
                && Array.TrueForAll(cases, each => each.Value.IsInt)
            )
            {
                Array.ForEach(cases, each =>
                    StoreAt(region, each.Value.Value, type, Term.And(place.Guard, each.Guard), value)
                );
            }
            else if (FewCells(place, type) is { } offsets)
            {
                Array.ForEach(offsets, offset =>
                    StoreAt(region, offset, type, Term.And(place.Guard, Term.Equal(place.Offset, offset)), value)
                );
            }
            else
            {
                StoreSomewhere(place, type, value, extent?.Invoke(region) ?? (0, long.MaxValue));
            }
        }
    }

    public void Copy(Term target, Term source, Term bytes, SourceSpan? span = null)
    {
        touches.Record(TouchKind.Read, source, bytes, span);

        // Cell by cell where the source is plain, so that loops can follow the copy.
        if (
            Place.Of(source) is [{ Region: { } region, Offset.IsInt: true } from]
            && bytes.IsInt
            && ContentOf(region) is var content
            && content.Cells.Keys(from.Offset.Value, from.Offset.Value + bytes.Value, EvaluationLimits.MostCopiedCells)
                is { Count: <= EvaluationLimits.MostCopiedCells } keys
        )
        {
            keys.RemoveAll(key => key + content.Cells[key]!.Type.Size > from.Offset.Value + bytes.Value);
            if (keys.Sum(key => content.Cells[key]!.Type.Size) < bytes.Value)
            {
                Fill(target, bytes, Snapshot(source));
            }

            touches.Record(TouchKind.Write, target, bytes, span);
            keys.ForEach(key =>
                Store(target + (key - from.Offset.Value), content.Cells[key]!.Type, content.Cells[key]!.Value)
            );
            return;
        }

        Fill(target, bytes, Snapshot(source), span);
    }

    public void Fill(Term address, Term bytes, Filling filling, SourceSpan? span = null)
    {
        touches.Record(TouchKind.Write, address, bytes, span);
        if (
            filling.Element is { } element
            && bytes.IsInt
            && bytes.Value <= EvaluationLimits.MostEagerElements * element.Size
        )
        {
            Term?[] values =
            [
                .. Enumerable
                    .Range(0, (int)Math.Max(bytes.Value / element.Size, 0))
                    .Select(i => filling.Value(i * element.Size, element)),
            ];
            foreach ((int i, Term? value) in values.Index().Where(each => each.Item is not null))
            {
                Store(address + (i * element.Size), element, value!);
            }

            return;
        }

        foreach (Place place in bytes.Max <= 0 ? [] : Place.Of(address))
        {
            if (place.Region is null)
            {
                WriteStray(place.Offset, filling.IsText ? Scalar.U8 : filling.Element, filling.IsText);
            }
            else
            {
                FillAt(place, bytes, filling);
            }
        }
    }

    /// <summary>Makes a stretch unknown, for a write that is not followed.</summary>
    public void MakeUnknown(Write write, Unknowns unknowns)
    {
        Content content = ContentOf(write.Region);
        foreach (
            Term pointer in write.Type is null or Scalar.Pointer or Scalar.U8 or Scalar.I8 && !write.IsText
                ? content.Pointers
                : []
        )
        {
            paths.Scope.MarkEscaped(pointer);
        }

        Overlay(write, (at, type, old) =>
            Content.Choose(write.Reaches(at, type), () => unknowns.Value(type, write.Region.Id, at), old)
        );
    }

    public void Free(Term pointer, SourceSpan? span)
    {
        foreach (Place place in Place.Of(pointer).Where(place => place.Region is null or { Kind: RegionKind.Heap }))
        {
            touches.Record(TouchKind.End, place, place.Room().Size ?? int.MaxValue, span);
            if (place.Region is null)
            {
                continue;
            }

            // The rows of a matrix are one object, and it is not kept which of them are gone.
            Term frees = place.Region!.RowIndex is null
                ? place.Guard
                : Term.And(
                    place.Guard,
                    Term.Truth(
                        new Unknowns(
                            paths.Scope,
                            SymbolKind.Approximation,
                            "whether a row is among those that are freed",
                            ranked: true,
                            span ?? SourceSpan.None
                        ).Value(Scalar.Bool)
                    )
                );
            Content content = ContentOf(place.Region);
            paths.Memory = paths.Memory.With(place.Region.Id, content.WithFreed(Term.Or(content.Freed, frees)));
        }
    }

    public static long Limit(Term offset, long past) =>
        offset.Max > long.MaxValue / 2 || past > long.MaxValue / 2 ? long.MaxValue : offset.Max + past;

    public void StoreAt(Region region, long offset, Scalar type, Term guard, Term value)
    {
        guard = Term.Restrict(guard, paths.Path);
        if (offset < 0 || offset > long.MaxValue / 2 || guard == Term.False)
        {
            return;
        }

        Content content = ContentOf(region);
        if (guard != Term.True)
        {
            value = Term.Ite(guard, value, content.Read(offset, type));
        }

        paths.Memory = paths.Memory.With(region.Id, content.Write(offset, type, value, paths.Scope));
        Log?.Add(
            new Write(region, offset, offset + type.Size, type, paths.Path, value.IsRanked)
            {
                Offset = offset,
                Value = value,
                Stride = 0,
                Phase = offset,
            }
        );
    }

    public void Overlay(Write write, Patch patch, IEnumerable<Term>? pointers = null)
    {
        Log?.Add(write);
        pointers ??= write.Value is null ? [] : [write.Value];
        paths.Memory = paths.Memory.With(
            write.Region.Id,
            ContentOf(write.Region).Overlay(write.Low, write.High, patch, write.IsRanked, paths.Scope, pointers)
        );
    }

    public void End(Region local, SourceSpan span)
    {
        if (paths.Memory[local.Id] is not null)
        {
            touches.Record(TouchKind.End, new Place(Term.True, local, 0), local.Size ?? int.MaxValue, span);
            paths.Memory = paths.Memory.With(local.Id, null);
        }
    }

    private Content Racing(Region region)
    {
        (paths.Memory[region.Id] ?? region.Initial).Pointers.ToList().ForEach(paths.Scope.MarkEscaped);
        string name = $"what a thread or a signal handler writes to '{region.Name}'";
        return new Content(
            Layer.Of(new Unknowns(paths.Scope, SymbolKind.Approximation, name, ranked: true, SourceSpan.None)),
            paths.Scope,
            ranked: true
        );
    }

    private Unknowns Stray(Term pointer, SourceSpan? span) =>
        new(
            paths.Scope,
            SymbolKind.Approximation,
            "a value behind an unknown pointer",
            ranked: true,
            span ?? SourceSpan.None
        )
        {
            Imprecision = _blames.GetValueOrDefault(pointer)
                ?? (_blames[pointer] = Imprecision.Of([pointer], asIndex: true)),
        };

    private void WriteStray(Term pointer, Scalar? type, bool isText = false)
    {
        // What a library returned cannot point at the program's objects; what we lost track of can.
        paths.Scope.MarkEscaped(pointer);
        if (
            pointer.IsInt
            || paths.Scope.Escaped.Count == 0
            || !pointer.Has(Traits.Approximate | Traits.Variable | Traits.Address)
        )
        {
            return;
        }

        Unknowns stray = Stray(pointer, null);
        bool Exists(Region region) =>
            paths.Memory[region.Id] is not null || (region.Kind == RegionKind.Static && !region.IsLiteral);
        foreach (Region region in paths.Scope.Escaped.Values.Where(Exists).ToArray())
        {
            MakeUnknown(
                new Write(region, 0, long.MaxValue, type, paths.Path, IsRanked: true) { IsText = isText },
                stray
            );
        }
    }

    // An index that a loop carries, that an operation delivers or that goes round has no formula, but a few cells can
    // be followed one by one.
    private static long[]? FewCells(Place place, Scalar type)
    {
        (Term offset, long stride) = (place.Offset, place.Offset.Stride());
        if (type.IsFloat || stride < type.Size || offset.Has(Traits.Approximate) || !offset.Has(Traits.Variable))
        {
            return null;
        }

        long phase = ((offset.Constant % stride) + stride) % stride;
        (long low, long high) =
            offset.Min >= 0
            && offset.Max / stride - (offset.Min / stride) < EvaluationLimits.MostEagerElements
            && offset.Parts is [{ Op: not Op.Variable }]
                ? (offset.Min, offset.Max + type.Size)
            : place.Region is { RowIndex: null, Size: { IsInt: true } size }
            && size.Value / stride <= EvaluationLimits.MostEagerElements
            && offset.Variables().Any(each => each.Symbol.Kind == SymbolKind.Variable)
                ? (phase, size.Value)
            : (0, 0);
        return high == 0
            ? null
            :
            [
                .. Enumerable
                    .Range(0, EvaluationLimits.MostEagerElements + 1)
                    .Select(i => low + (i * stride))
                    .Where(at => at + type.Size <= high),
            ];
    }

    private void StoreSomewhere(Place place, Scalar written, Term value, (long Low, long High) extent)
    {
        Term offset = place.Offset;
        (long low, long high) = extent;
        var write = new Write(
            place.Region!,
            Math.Max(offset.Min, low),
            Math.Min(Limit(offset, written.Size), high),
            written,
            Term.And(paths.Path, place.Guard),
            value.IsRanked || offset.IsRanked || place.Guard.IsRanked
        )
        {
            Offset = offset,
            Value = value,
            Stride = offset.Stride(),
            Phase = offset.Constant,
        };
        if (
            offset.Has(Traits.Approximate)
            && !value.Has(Traits.Address)
            && write.High - write.Low > EvaluationLimits.MostCopiedCells * written.Size
        )
        {
            // Which cell of a large array is hit will never be known.
            bool ranked = write.IsRanked || ContentOf(write.Region).IsRanked;
            MakeUnknown(
                write with
                {
                    Offset = null,
                    Value = null,
                },
                new Unknowns(paths.Scope, SymbolKind.Approximation, "an element of an array", ranked, SourceSpan.None)
                {
                    Imprecision = Imprecision.Of([offset]),
                }
            );
            return;
        }

        var torn = new Unknowns(
            paths.Scope,
            SymbolKind.Approximation,
            "a value written in parts",
            ranked: true,
            SourceSpan.None
        );
        Overlay(write, (at, type, old) =>
        {
            bool whole = type.Size == written.Size;
            Term hit =
                write.Reaches(at, type) == Term.False ? Term.False
                : whole ? Term.Equal(at, offset)
                : Term.Within(at, offset - type.Size + 1, offset + written.Size);
            return Content.Choose(
                Term.And(place.Guard, hit),
                () => whole ? Values.Reinterpret(value, written, type) : torn.Value(type, at),
                old
            );
        });
    }

    private void FillAt(Place place, Term bytes, Filling filling)
    {
        (Region region, Term start) = (place.Region!, place.Offset);
        Content before = ContentOf(region);
        bool ranked = filling.IsRanked || start.IsRanked || bytes.IsRanked || place.Guard.IsRanked;
        var write = new Write(
            region,
            Math.Max(start.Min, 0),
            Limit(start, bytes.Max),
            filling.IsText ? Scalar.U8 : null,
            paths.Path,
            ranked
        )
        {
            IsText = filling.IsText,
        };
        bool whole =
            start == Term.Zero
            && region.RowIndex is null
            && region.Size is { } size
            && Term.AtMost(size, bytes) == Term.True;
        if (
            place.Guard == Term.True
            && !filling.IsText
            && (whole || (start.IsInt && bytes.IsInt && start.Value >= 0 && write.High < long.MaxValue))
        )
        {
            Log?.Add(write);
            Term Value(Term at, Scalar type) => filling.Value(at - start, type) ?? before.Read(at, type);
            paths.Memory = paths.Memory.With(
                region.Id,
                before.Cover(write.Low, write.High, whole, Value, ranked, paths.Scope, filling.Pointers)
            );
            return;
        }

        Overlay(
            write,
            (at, type, old) =>
                Content.Choose(
                    write.Reaches(at, type) == Term.False
                        ? Term.False
                        : Term.And(place.Guard, Term.Within(at - start, 0, bytes)),
                    () => filling.Value(at - start, type) ?? old(),
                    old
                ),
            filling.Pointers
        );
    }
}
