using SessionExtract.Evaluation.Control;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Memory;

/// <summary>Turns the program's accesses to objects that an operation may own into <see cref="Touch"/> nodes.</summary>
internal sealed class TouchRecorder(CurrentPaths paths)
{
    public List<Region> Watched { get; } = [];

    /// <summary>Notes that the program accesses memory, in case an operation owns it.</summary>
    public void Record(TouchKind kind, Term address, Term bytes, SourceSpan? span)
    {
        foreach (Place place in span is null || Watched.Count == 0 ? [] : Place.Of(address))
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
            Watched.Add(region);
        }
    }

    public void Record(TouchKind kind, Place place, Term bytes, SourceSpan? span)
    {
        if (span is null || place.Region is not { IsWatched: true } region || place.Offset.Has(Traits.Approximate))
        {
            return;
        }

        // A run of neighbouring accesses from one place in the source becomes one.
        (Term guard, Term address) = (
            Term.And(paths.Guard, place.Guard),
            region.Address + region.Displacement + place.Offset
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
                        Site = paths.At(span),
                        Function = "",
                        Kind = kind,
                        Address = address,
                        Bytes = bytes,
                    }
                )
            );
        }
    }
}
