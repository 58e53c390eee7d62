using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Traversal.Control;
using SessionExtract.Traversal.Memory;
using SessionExtract.Trees;

namespace SessionExtract.Traversal;

/// <summary>What to write over a stretch of memory.</summary>
/// <param name="Value">The scalar at a distance from the start, worked out when it is read. Null leaves it as it was.</param>
/// <param name="IsRanked">Whether the values may differ between ranks.</param>
internal sealed record Filling(Func<Term, Scalar, Term?> Value, bool IsRanked)
{
    /// <summary>If the stretch is an array of one type, that type: loops then follow a few elements exactly.</summary>
    public Scalar? Element { get; init; }

    /// <summary>Whether it is text of unknown length, which is assumed to stay within its array.</summary>
    public bool IsText { get; init; }

    /// <summary>The pointers that may be among the values.</summary>
    public IEnumerable<Term> Pointers { get; init; } = [];
}

// Objects, loads and stores. An access without a source span is not the program's own, and races with nothing.
internal sealed partial class Evaluator
{
    private const int MostEagerElements = 8;
    private const int MostCopiedCells = 64;
    private const int PassesKeptApart = 4099;
    private const int TouchesLookedBack = 6;

    private readonly List<Region> _regions = [];
    private readonly Dictionary<object, Region> _statics = [];
    private readonly List<Region> _watched = [];
    private List<Write>? _log;

    public Region NewRegion(
        RegionKind kind,
        string name,
        Term? size,
        Layer initial,
        CType? type = null,
        bool ranked = false
    )
    {
        Term pass =
            kind == RegionKind.Heap
                ? Scope.Counters.Aggregate(Term.Zero, (outer, counter) => (outer * PassesKeptApart) + counter)
                : Term.Zero;
        var region = new Region(_regions.Count, kind, name, new Content(initial, Scope, ranked))
        {
            Size = size,
            Type = type,
            Displacement = pass * Touch.PassDistance,
        };
        _regions.Add(region);
        _memory = kind == RegionKind.Static ? _memory : _memory.With(region.Id, region.Initial);
        return region;
    }

    /// <summary>An object of a library's own, zero at the start, that is found again by its key.</summary>
    public Region Hidden(object key) =>
        _statics.GetValueOrDefault(key)
        ?? (_statics[key] = NewRegion(RegionKind.Static, $"{key}", null, Layer.Zeroes()));

    /// <summary>The object that a library defines under this name, such as <c>optarg</c>.</summary>
    public Region External(string name, CType? type = null) =>
        _statics.GetValueOrDefault(name)
        ?? (
            _statics[name] = NewRegion(
                RegionKind.Static,
                name,
                null,
                Layer.Of(
                    new Unknowns(
                        Scope with
                        {
                            Counters = [],
                        },
                        SymbolKind.Approximation,
                        $"'{name}'",
                        ranked: true,
                        SourceSpan.None
                    )
                ),
                type
            )
        );

    public Content ContentOf(Region region) => region.IsShared ? Racing(region) : _memory[region.Id] ?? region.Initial;

    public Term Load(Term address, Scalar type, SourceSpan? span = null)
    {
        Place[] places = Place.Of(address);
        Term? value = null;
        foreach (Place place in places)
        {
            // The program is assumed not to follow a null pointer.
            if (place.Region is not null || !place.Offset.IsInt)
            {
                Record(TouchKind.Read, place, type.Size, span);
                Term read = place.Region is null
                    ? Stray(place.Offset, span).Value(type)
                    : ContentOf(place.Region).Read(place.Offset, type);
                value = value is null ? read : Term.Ite(place.Guard, read, value);
            }
        }

        return value?.Given(Path) ?? Stray(address, span).Value(type);
    }

    /// <summary>Reads, at any later time, what now lies at a distance from an address.</summary>
    public Filling Snapshot(Term address)
    {
        Place[] places = Place.Of(address);
        Content?[] contents = Array.ConvertAll(places, place => place.Region is null ? null : ContentOf(place.Region));
        Unknowns? stray = Array.Exists(contents, content => content is null) ? Stray(address, null) : null;
        Term path = Path;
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

    /// <summary>Stores a scalar. <paramref name="source"/> is the address as written, which may show the array that it stays within.</summary>
    public void Store(Term address, Scalar type, Term value, SourceSpan? span = null, Expr? source = null)
    {
        foreach (Place place in Place.Of(address))
        {
            Record(TouchKind.Write, place, type.Size, span);
            if (place.Region is not { } region)
            {
                Scope.Lose(value);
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
                StoreSomewhere(place, type, value, source);
            }
        }
    }

    public void Copy(Term target, Term source, Term bytes, SourceSpan? span = null)
    {
        Record(TouchKind.Read, source, bytes, span);

        // Cell by cell where the source is plain, so that loops can follow the copy.
        if (
            Place.Of(source) is [{ Region: { } region, Offset.IsInt: true } from]
            && bytes.IsInt
            && ContentOf(region) is var content
            && content.Cells.Keys(from.Offset.Value, from.Offset.Value + bytes.Value, MostCopiedCells)
                is { Count: <= MostCopiedCells } keys
        )
        {
            keys.RemoveAll(key => key + content.Cells[key]!.Type.Size > from.Offset.Value + bytes.Value);
            if (keys.Sum(key => content.Cells[key]!.Type.Size) < bytes.Value)
            {
                Fill(target, bytes, Snapshot(source));
            }

            Record(TouchKind.Write, target, bytes, span);
            keys.ForEach(key =>
                Store(target + (key - from.Offset.Value), content.Cells[key]!.Type, content.Cells[key]!.Value)
            );
            return;
        }

        Fill(target, bytes, Snapshot(source), span);
    }

    public void Fill(Term address, Term bytes, Filling filling, SourceSpan? span = null)
    {
        Record(TouchKind.Write, address, bytes, span);
        if (filling.Element is { } element && bytes.IsInt && bytes.Value <= MostEagerElements * element.Size)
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
    public void Spoil(Write write, Unknowns unknowns)
    {
        Content content = ContentOf(write.Region);
        foreach (
            Term pointer in write.Type is null or Scalar.Pointer or Scalar.U8 or Scalar.I8 && !write.IsText
                ? content.Pointers
                : []
        )
        {
            Scope.Lose(pointer);
        }

        Overlay(write, (at, type, old) =>
            Content.Choose(write.Reaches(at, type), () => unknowns.Value(type, write.Region.Id, at), old)
        );
    }

    /// <summary>Notes that the program accesses memory, in case an operation owns it.</summary>
    public void Record(TouchKind kind, Term address, Term bytes, SourceSpan? span)
    {
        foreach (Place place in span is null || _watched.Count == 0 ? [] : Place.Of(address))
        {
            Record(kind, place, bytes, span);
        }
    }

    /// <summary>Records from now on all accesses to what an address points at.</summary>
    public void Watch(Term address)
    {
        foreach (Region region in Region.In(address).Where(region => !region.IsWatched))
        {
            region.IsWatched = true;
            _watched.Add(region);
        }
    }

    public void Free(Term pointer, SourceSpan span)
    {
        foreach (Place place in Place.Of(pointer).Where(place => place.Region?.Kind == RegionKind.Heap))
        {
            Record(TouchKind.End, place, place.Region!.Size ?? int.MaxValue, span);
            Content content = ContentOf(place.Region);
            _memory = _memory.With(place.Region.Id, content.WithFreed(Term.Or(content.Freed, place.Guard)));
        }
    }

    private static long Limit(Term offset, long past) =>
        offset.Max > long.MaxValue / 2 || past > long.MaxValue / 2 ? long.MaxValue : offset.Max + past;

    private Content Racing(Region region)
    {
        (_memory[region.Id] ?? region.Initial).Pointers.ToList().ForEach(Scope.Lose);
        string name = $"what a thread or a signal handler writes to '{region.Name}'";
        return new Content(
            Layer.Of(new Unknowns(Scope, SymbolKind.Approximation, name, ranked: true, SourceSpan.None)),
            Scope,
            ranked: true
        );
    }

    private Unknowns Stray(Term pointer, SourceSpan? span) =>
        new(Scope, SymbolKind.Approximation, "a value behind an unknown pointer", ranked: true, span ?? SourceSpan.None)
        {
            Blame = Blame.Of([pointer], asIndex: true),
        };

    private void WriteStray(Term pointer, Scalar? type, bool isText = false)
    {
        // What a library returned cannot point at the program's objects; what we lost track of can.
        Scope.Lose(pointer);
        if (
            pointer.IsInt
            || Scope.Lost.Count == 0
            || !pointer.Has(Traits.Approximate | Traits.Variable | Traits.Address)
        )
        {
            return;
        }

        Unknowns stray = Stray(pointer, null);
        bool Exists(Region region) =>
            _memory[region.Id] is not null || (region.Kind == RegionKind.Static && !region.IsLiteral);
        foreach (Region region in Scope.Lost.Values.Where(Exists).ToArray())
        {
            Spoil(new Write(region, 0, long.MaxValue, type, Path, IsRanked: true) { IsText = isText }, stray);
        }
    }

    private void StoreAt(Region region, long offset, Scalar type, Term guard, Term value)
    {
        guard = Term.Restrict(guard, Path);
        if (offset < 0 || offset > long.MaxValue / 2 || guard == Term.False)
        {
            return;
        }

        Content content = ContentOf(region);
        value = guard == Term.True ? value : Term.Ite(guard, value, content.Read(offset, type));
        _memory = _memory.With(region.Id, content.Write(offset, type, value, Scope));
        _log?.Add(
            new Write(region, offset, offset + type.Size, type, Path, value.IsRanked)
            {
                Offset = offset,
                Value = value,
                Stride = 0,
                Phase = offset,
            }
        );
    }

    // An index that a loop carries, that an operation delivers or that goes round has no formula, but a few cells can be followed one by one.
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
            && offset.Max / stride - (offset.Min / stride) < MostEagerElements
            && offset.Parts is [{ Op: not Op.Variable }]
                ? (offset.Min, offset.Max + type.Size)
            : place.Region!.Size is { IsInt: true } size
            && size.Value / stride <= MostEagerElements
            && offset.Variables().Any(each => each.Symbol.Kind == SymbolKind.Variable)
                ? (phase, size.Value)
            : (0, 0);
        return high == 0
            ? null
            :
            [
                .. Enumerable
                    .Range(0, MostEagerElements + 1)
                    .Select(i => low + (i * stride))
                    .Where(at => at + type.Size <= high),
            ];
    }

    private void StoreSomewhere(Place place, Scalar written, Term value, Expr? source)
    {
        Term offset = place.Offset;
        (long low, long high) = Extent(source, place.Region!);
        var write = new Write(
            place.Region!,
            Math.Max(offset.Min, low),
            Math.Min(Limit(offset, written.Size), high),
            written,
            Term.And(Path, place.Guard),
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
            && write.High - write.Low > MostCopiedCells * written.Size
        )
        {
            // Which cell of a large array is hit will never be known.
            bool ranked = write.IsRanked || ContentOf(write.Region).IsRanked;
            Spoil(
                write with
                {
                    Offset = null,
                    Value = null,
                },
                new Unknowns(Scope, SymbolKind.Approximation, "an element of an array", ranked, SourceSpan.None)
                {
                    Blame = Blame.Of([offset]),
                }
            );
            return;
        }

        var torn = new Unknowns(
            Scope,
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

    // The array that a subscript is assumed to stay within.
    private (long Low, long High) Extent(Expr? address, Region region) =>
        address switch
        {
            Member member => Extent(member.Base, region),
            Element element when Place.Of(Evaluate(element.Base)) is [{ Offset.IsInt: true } start] => element.Length
                > 1
            && start.Region == region
            && element.Scale is IntLiteral { Value: > 0 } scale
                ? (start.Offset.Value, start.Offset.Value + (element.Length * scale.Value))
                : (0, long.MaxValue),
            Element { Length: > 1 } element => Extent(element.Base, region),
            _ => (0, long.MaxValue),
        };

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
            Path,
            ranked
        )
        {
            IsText = filling.IsText,
        };
        bool whole = start == Term.Zero && region.Size is { } size && Term.AtMost(size, bytes) == Term.True;
        if (
            place.Guard == Term.True
            && !filling.IsText
            && (whole || (start.IsInt && bytes.IsInt && start.Value >= 0 && write.High < long.MaxValue))
        )
        {
            _log?.Add(write);
            Term Value(Term at, Scalar type) => filling.Value(at - start, type) ?? before.Read(at, type);
            _memory = _memory.With(
                region.Id,
                before.Cover(write.Low, write.High, whole, Value, ranked, Scope, filling.Pointers)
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

    private void Overlay(Write write, Patch patch, IEnumerable<Term>? pointers = null)
    {
        _log?.Add(write);
        pointers ??= write.Value is null ? [] : [write.Value];
        _memory = _memory.With(
            write.Region.Id,
            ContentOf(write.Region).Overlay(write.Low, write.High, patch, write.IsRanked, Scope, pointers)
        );
    }

    private void Record(TouchKind kind, Place place, Term bytes, SourceSpan? span)
    {
        if (span is null || place.Region is not { IsWatched: true } region || place.Offset.Has(Traits.Approximate))
        {
            return;
        }

        // A run of neighbouring accesses from one place in the source becomes one.
        (Term guard, Term address) = (
            Term.And(_guard, place.Guard),
            region.Address + region.Displacement + place.Offset
        );
        List<Guarded> output = _walk.Output;
        for (
            int i = output.Count - 1;
            i >= Math.Max(output.Count - TouchesLookedBack, 0) && output[i].Node is Touch last;
            i--
        )
        {
            if (
                output[i].Guard == guard
                && last.Kind == kind
                && last.Site.Span == span
                && last.Repetitions.IsEmpty
                && address - last.Address is { IsInt: true } distance
                && (distance == last.Bytes || (distance == Term.Zero && bytes == last.Bytes))
            )
            {
                output[i] = new Guarded(
                    guard,
                    new Touch
                    {
                        Site = last.Site,
                        Function = "",
                        Kind = kind,
                        Address = last.Address,
                        Bytes = distance + bytes,
                    }
                );
                return;
            }
        }

        if (guard != Term.False)
        {
            output.Add(
                new Guarded(
                    guard,
                    new Touch
                    {
                        Site = At(span),
                        Function = "",
                        Kind = kind,
                        Address = address,
                        Bytes = bytes,
                    }
                )
            );
        }
    }

    private void Declare(Declare declare)
    {
        Region region = RegionOf(declare.Variable);
        region.Size = declare.Size is null ? region.Size : Evaluate(declare.Size);
        _memory = _memory.With(
            region.Id,
            Scope.Counters.Length == 0
                ? region.Initial
                : new Content(Layer.Of(Unknowns.Unset(Scope, region.Name, declare.Span)), Scope)
        );
    }

    private void End(Region local, SourceSpan span)
    {
        if (_memory[local.Id] is not null)
        {
            Record(TouchKind.End, new Place(Term.True, local, 0), local.Size ?? int.MaxValue, span);
            _memory = _memory.With(local.Id, null);
        }
    }

    private Region RegionOf(Function function)
    {
        if (!_statics.TryGetValue(function, out Region? region))
        {
            _statics[function] = region = new Region(
                _regions.Count,
                RegionKind.Function,
                function.Name,
                new Content(Layer.Zeroes(), Scope)
            )
            {
                Function = function,
            };
            _regions.Add(region);
        }

        return region;
    }

    private Region RegionOf(Variable variable)
    {
        if (
            (
                variable.Storage == Storage.Local
                    ? _frame.Locals.GetValueOrDefault(variable)
                    : _statics.GetValueOrDefault(variable)
            ) is
            { } known
        )
        {
            return known;
        }

        Term? size = variable.Type.Size > 0 ? Term.Int(variable.Type.Size) : null;
        return variable switch
        {
            { Text: { } text } => _statics[variable] = NewRegion(
                RegionKind.Static,
                $"\"{text}\"",
                size,
                Text.Layer(text),
                variable.Type
            ),
            { Storage: Storage.Local } => _frame.Locals[variable] = NewRegion(
                RegionKind.Local,
                variable.Name,
                size,
                Layer.Of(Unknowns.Unset(Scope with { Counters = [] }, variable.Name, variable.Span)),
                variable.Type
            ),
            { Storage: Storage.External } => _statics[variable] = External(variable.Name, variable.Type),
            _ => _statics[variable] = NewRegion(RegionKind.Static, variable.Name, size, Layer.Zeroes(), variable.Type),
        };
    }
}
