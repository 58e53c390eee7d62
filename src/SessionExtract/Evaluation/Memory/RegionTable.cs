using SessionExtract.Evaluation.Control;
using SessionExtract.Ir;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Memory;

/// <summary>The objects of the program. Each is made when it is first named.</summary>
internal sealed class RegionTable(CurrentPaths paths, List<Region> regions)
{
    private const int PassesKeptApart = 4099;
    private readonly Dictionary<object, Region> _statics = [];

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
                ? paths.Scope.Counters.Aggregate(Term.Zero, (outer, counter) => (outer * PassesKeptApart) + counter)
                : Term.Zero;
        var region = new Region(regions.Count, kind, name, new Content(initial, paths.Scope, ranked))
        {
            Size = size,
            Type = type,
            Displacement = pass * Touch.PassDistance,
        };
        regions.Add(region);
        if (kind != RegionKind.Static)
        {
            paths.Memory = paths.Memory.With(region.Id, region.Initial);
        }

        return region;
    }

    /// <summary>
    /// One object for all that a loop has allocated at one call, so that a pointer to any of them has a formula.
    /// </summary>
    public Region NewRows(Region row, Term index, Term? size, Layer content, bool ranked)
    {
        var region = new Region(regions.Count, RegionKind.Heap, row.Name, new Content(content, paths.Scope, ranked))
        {
            Size = size,
            Type = row.Type,
            RowIndex = index,
        };
        regions.Add(region);
        paths.Memory = paths.Memory.With(region.Id, region.Initial);

        // The loop may have left a pointer to some row elsewhere too.
        paths.Scope.MarkEscaped(region.Address);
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
                        paths.Scope with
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

    public Region RegionOf(Function function)
    {
        if (!_statics.TryGetValue(function, out Region? region))
        {
            _statics[function] = region = new Region(
                regions.Count,
                RegionKind.Function,
                function.Name,
                new Content(Layer.Zeroes(), paths.Scope)
            )
            {
                Function = function,
            };
            regions.Add(region);
        }

        return region;
    }

    public Region RegionOf(Variable variable)
    {
        if (
            (
                variable.Storage == Storage.Local
                    ? paths.Frame.Locals.GetValueOrDefault(variable)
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
            { Storage: Storage.Local } => paths.Frame.Locals[variable] = NewRegion(
                RegionKind.Local,
                variable.Name,
                size,
                Layer.Of(Unknowns.Unset(paths.Scope with { Counters = [] }, variable.Name, variable.Span)),
                variable.Type
            ),
            { Storage: Storage.External } => _statics[variable] = External(variable.Name, variable.Type),
            _ => _statics[variable] = Defined(variable, size),
        };
    }

    private Region Defined(Variable variable, Term? size)
    {
        Region region = NewRegion(RegionKind.Static, variable.Name, size, Layer.Zeroes(), variable.Type);
        region.IsConstant = variable.IsConstant;
        return region;
    }
}
