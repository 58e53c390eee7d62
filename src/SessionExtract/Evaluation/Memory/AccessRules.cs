using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Control;
using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>
/// What the program's own accesses must keep to, as far as it concerns communication. Those without a span are not its own.
/// </summary>
internal static class AccessRules
{
    /// <summary>Whether a place is behind a pointer that another rank is known to have made.</summary>
    public static bool IsForeign(Place place) => HasBase(place, each => each.Meaning == SymbolMark.Foreign);

    public static void CheckRelease(CurrentPaths paths, Place place, SourceSpan? span)
    {
        if (place.Region?.Lender is { } lender && span is { } at)
        {
            paths.Emit(
                CallOrderRule.OfLentMemory(place.Guard, "frees", lender).At(paths.At(at), "", onlyIfKnown: true)
            );
        }
        else
        {
            Check(paths, place, span);
        }
    }

    public static void Check(CurrentPaths paths, Place place, SourceSpan? span)
    {
        if (span is not { } at || place.Region is { Lender: null })
        {
            return;
        }

        if (place.Region is { Lender: { } lender } lent)
        {
            if (
                Term.Restrict(Term.And(place.Guard, paths.Memory[lent.Id]?.Freed ?? Term.False), paths.Path) is var gone
                && gone != Term.False
            )
            {
                paths.Emit(
                    CallOrderRule.OfLentMemory(gone, "still uses", lender).At(paths.At(at), "", onlyIfKnown: true)
                );
            }
        }
        else if (IsForeign(place))
        {
            paths.Emit(BufferTypeRule.OfForeignPointer(place.Guard).At(paths.At(at), "", onlyIfKnown: true));
        }
        else if (HasBase(place, each => each.Meaning is Delivered && (each.Min, each.Max) == Bounds.Of(Scalar.Pointer)))
        {
            // It may be this rank's own, which a partner has sent back.
            paths.Emit(BufferTypeRule.OfReceivedPointer(place.Guard).At(paths.At(at), "", onlyIfKnown: true));
        }
    }

    private static bool HasBase(Place place, Predicate<Symbol> test) =>
        Array.Exists(place.Offset.Parts, part =>
            part.Op is Op.Apply or Op.Variable && place.Offset.CoefficientOf(part) == 1 && test(part.Symbol)
        );
}
