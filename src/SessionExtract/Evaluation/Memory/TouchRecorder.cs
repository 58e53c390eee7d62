using SessionExtract.Checks;
using SessionExtract.Evaluation.Control;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Memory;

/// <summary>
/// Turns the program's accesses to objects that an operation may own into <see cref="Touch"/> nodes. What is not
/// followed leaves a footprint that is too large rather than too small.
/// </summary>
internal sealed class TouchRecorder(CurrentPaths paths)
{
    private readonly Dictionary<(SourceSpan, string), Term> _doubts = [];

    public List<Region> Watched { get; } = [];

    /// <summary>
    /// Watched objects of which a library keeps a part outside any operation. Each has the rule for a write of so many
    /// bytes at an offset.
    /// </summary>
    public Dictionary<Region, Func<Term, Term, CallCheck>> Reserved { get; } = [];

    /// <summary>Records from now on all accesses to what an address points at.</summary>
    public void Watch(Term address)
    {
        foreach (Region region in Region.In(address).Where(region => !region.IsWatched))
        {
            region.IsWatched = true;
            Watched.Add(region);
        }
    }

    /// <summary>Notes that the program accesses memory, in case an operation owns it.</summary>
    public void Record(TouchKind kind, Term address, Term bytes, SourceSpan? span)
    {
        foreach (Place place in span is null || Watched.Count == 0 ? [] : Place.Of(address))
        {
            Record(kind, place, bytes, span);
        }
    }

    public void Record(TouchKind kind, Place place, Term bytes, SourceSpan? span)
    {
        if (span is null || Watched.Count == 0)
        {
            return;
        }

        if (place.Region is null)
        {
            RecordStray(kind, place, span);
            foreach (Case each in place.Offset.Has(Traits.Approximate) ? place.Offset.Cases() ?? [] : [])
            {
                if (CarriedAllocation.In(each.Value) is not null)
                {
                    Add(kind, Term.And(place.Guard, each.Guard), each.Value, bytes, Term.True, span);
                }
            }
        }
        else if (place.Region.IsWatched && place.Offset.Has(Traits.Approximate) && paths.Unrolling is not null)
        {
            // Each pass would leave another unknown place, where one stretch covers them all.
            long low = Math.Max(place.Offset.Min, 0);
            Term high =
                ProgramMemory.Limit(place.Offset, bytes.Max) is var end && end < long.MaxValue
                    ? end
                    : Whole(place.Region);
            Add(
                kind,
                place with
                {
                    Offset = low,
                },
                high - low,
                Maybe(span, "an index that is not followed", [place.Offset]),
                span
            );
        }
        else if (place.Region.IsWatched)
        {
            Add(kind, place, bytes, Term.True, span);
        }
    }

    /// <summary>Notes that code which is not followed may access any part of these objects.</summary>
    /// <param name="what">That code, as a phrase.</param>
    /// <param name="imprecision">What might make it unnecessary.</param>
    public void RecordAnywhere(
        TouchKind kind,
        IEnumerable<Region> regions,
        string what,
        SourceSpan span,
        Imprecision? imprecision = null
    )
    {
        foreach (Region region in regions.Where(region => region.IsWatched))
        {
            Add(kind, new Place(Term.True, region, 0), Whole(region), Maybe(span, what, [], imprecision), span);
        }
    }

    /// <summary>Notes that a thread may at any moment write some byte of an object of known size.</summary>
    public void RecordUnsynchronised(Region region, string what, SourceSpan span)
    {
        if (region is { IsWatched: true, Size: { IsInt: true } size })
        {
            var now = new Unknowns(paths.Scope, SymbolKind.Approximation, what, ranked: false, span)
            {
                Meaning = SymbolMark.Unsynchronised,
            };
            var where = new Unknowns(paths.Scope, SymbolKind.Approximation, what, ranked: false, span)
            {
                Min = 0,
                Max = size.Value - 1,
            };
            Add(
                TouchKind.Write,
                new Place(Term.True, region, where.Value(Scalar.I64)),
                1,
                Term.Truth(now.Value(Scalar.Bool)),
                span
            );
        }
    }

    /// <summary>Notes that code which is not followed may access memory from an address on.</summary>
    public void RecordFrom(TouchKind kind, Term address, long? bytes, string what, SourceSpan span)
    {
        foreach (
            Place place in Watched.Count == 0 ? [] : Place.Of(address).Where(place => place.Region?.IsWatched == true)
        )
        {
            Add(kind, place, bytes ?? Touch.PassDistance / 2, Maybe(span, what, []), span);
        }
    }

    private static Term Whole(Region region) =>
        region.RowIndex is null ? region.Size ?? Touch.PassDistance / 2 : long.MaxValue / 4;

    // What a library returned cannot point at the program's objects; what we lost track of can.
    private void RecordStray(TouchKind kind, Place place, SourceSpan span)
    {
        foreach (
            Region region in place.Offset.Has(Traits.Approximate | Traits.Variable | Traits.Address) ? Watched : []
        )
        {
            if (
                paths.Scope.Escaped.ContainsKey(region.Id)
                && place.Offset is not { Op: Op.Apply, Symbol.IsUninitialised: true }
            )
            {
                Add(
                    kind,
                    new Place(place.Guard, region, 0),
                    Whole(region),
                    Maybe(span, "a pointer that is not followed", [place.Offset]),
                    span
                );
            }
        }
    }

    private Term Maybe(SourceSpan span, string what, Term[] causes, Imprecision? imprecision = null)
    {
        if (!_doubts.TryGetValue((span, what), out Term? doubt))
        {
            var unknowns = new Unknowns(
                paths.Scope with
                {
                    Counters = [],
                },
                SymbolKind.Approximation,
                what,
                ranked: false,
                span
            )
            {
                Imprecision = imprecision ?? Imprecision.Of(causes, asIndex: true),
            };
            _doubts[(span, what)] = doubt = Term.Truth(unknowns.Value(Scalar.Bool));
        }

        return doubt;
    }

    private void Add(TouchKind kind, Place place, Term bytes, Term condition, SourceSpan span)
    {
        Region region = place.Region!;
        if (kind == TouchKind.Write && Reserved.GetValueOrDefault(region)?.Invoke(place.Offset, bytes) is { } check)
        {
            Term broken = Term.Restrict(Algebra.All([place.Guard, condition, check.Broken]), paths.Path);
            if (broken != Term.False)
            {
                paths.Emit((check with { Broken = broken }).At(paths.At(span), "", onlyIfKnown: true));
            }
        }

        Add(kind, place.Guard, region.Address + region.Displacement + place.Offset, bytes, condition, span);
    }

    // A run of neighbouring accesses from one place in the source becomes one.
    private void Add(TouchKind kind, Term where, Term address, Term bytes, Term condition, SourceSpan span)
    {
        Term guard = Term.And(paths.Guard, where);
        Guarded At(Term start, Term length) =>
            new(
                guard,
                new Touch
                {
                    Site = paths.At(span),
                    Function = "",
                    Kind = kind,
                    Address = start,
                    Bytes = length,
                    Condition = condition,
                }
            );
        List<Guarded> output = paths.Walk.Output;
        for (
            int i = output.Count - 1;
            i >= Math.Max(output.Count - EvaluationLimits.TouchesLookedBack, 0) && output[i].Node is Touch last;
            i--
        )
        {
            if (
                output[i].Guard == guard
                && last.Kind == kind
                && last.Site.Span == span
                && last.Repetitions.IsEmpty
                && last.Condition == condition
                && address - last.Address is { IsInt: true } distance
                && (distance == last.Bytes || (distance == Term.Zero && bytes == last.Bytes))
            )
            {
                output[i] = At(last.Address, distance + bytes);
                return;
            }
        }

        if (guard != Term.False)
        {
            output.Add(At(address, bytes));
        }
    }
}
