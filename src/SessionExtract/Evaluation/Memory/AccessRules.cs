using SessionExtract.Checks;
using SessionExtract.Checks.Rules;
using SessionExtract.Evaluation.Control;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>
/// Finds the program's own accesses through pointers that lead nowhere, mostly since only another rank has the memory.
/// Other stray accesses are assumed not to happen.
/// </summary>
internal sealed class AccessRules(CurrentPaths paths)
{
    /// <summary>The objects that a library both makes and frees, each with the function that has made it.</summary>
    public Dictionary<Region, string> Lenders { get; } = [];

    /// <summary>Whether a place is behind a pointer that another rank is known to have made.</summary>
    public static bool IsForeign(Place place) => HasBase(place.Offset, each => each.Meaning == SymbolMark.Foreign);

    /// <summary>The condition that a pointer is null, or a member or an element behind one that is.</summary>
    public static Term IsBehindNull(Place place) =>
        Where(place, pointer =>
            pointer.Constant is >= 0 and < EvaluationLimits.LeastAddress
            && pointer.Constant % sizeof(int) == 0
            && Math.Max(pointer.Max, -(pointer.Min + 1)) < EvaluationLimits.MostIndexedBytes
            && !pointer.Has(Traits.Approximate | Traits.Address)
        );

    /// <summary>The part of a condition that the rank and N decide.</summary>
    public static Term ForAllData(Term condition) =>
        Algebra.Certainly(condition, form => form.Has(Traits.Unknown | Traits.Variable));

    public bool MayLeadNowhere(Term pointer) =>
        !pointer.Has(Traits.Address) || pointer.Has(Traits.Cases) || Lenders.Count > 0;

    public void Check(Term pointer, SourceSpan? span)
    {
        if (!MayLeadNowhere(pointer) || span is not { } at || at == SourceSpan.None)
        {
            return;
        }

        foreach (Place place in Place.Of(pointer))
        {
            if (place.Region is null)
            {
                EmitIfPlain(InvalidPointerRule.Null(IsBehindNull(place)), at);
                CheckOrigin(place, at);
            }
            else if (Lenders.TryGetValue(place.Region, out string? lender))
            {
                Term gone = Term.And(place.Guard, paths.Memory[place.Region.Id]?.Freed ?? Term.False);
                EmitIfPlain(InvalidPointerRule.OfLentMemory(gone, "still uses", lender), at);
            }
        }
    }

    /// <summary>The same for the end of an allocation, where a null pointer does no harm.</summary>
    public void CheckRelease(Term pointer, SourceSpan at)
    {
        foreach (Place place in Place.Of(pointer))
        {
            if (place.Region is null)
            {
                CheckOrigin(place, at);
            }
            else if (Lenders.TryGetValue(place.Region, out string? lender))
            {
                Emit(InvalidPointerRule.OfLentMemory(place.Guard, "frees", lender), at);
            }
        }
    }

    private static Term Where(Place place, Predicate<Term> test) =>
        place.Region is null
        && place.Offset.Weight <= EvaluationLimits.MostSolvedWeight
        && place.Offset.Cases() is { } cases
            ? Term.And(place.Guard, Case.Join(cases, each => Term.Bool(test(each))))
            : Term.False;

    private static bool HasBase(Term pointer, Predicate<Symbol> test) =>
        Array.Exists(pointer.Parts, part =>
            part.Op is Op.Apply or Op.Variable
            && pointer.CoefficientOf(part) == 1
            && IsWide(part.Symbol)
            && test(part.Symbol)
        );

    private static bool IsWide(Symbol symbol) => symbol.Max > uint.MaxValue;

    private void CheckOrigin(Place place, SourceSpan at)
    {
        EmitIfPlain(
            InvalidPointerRule.Unset(Where(place, pointer => HasBase(pointer, each => each.IsUninitialised))),
            at
        );
        if (IsForeign(place))
        {
            Emit(InvalidPointerRule.Foreign(place.Guard), at);
        }
        else if (HasBase(place.Offset, each => each.Meaning is Delivered))
        {
            // It may be this rank's own, which a partner has sent back.
            Emit(InvalidPointerRule.Received(place.Guard), at);
        }
    }

    // A pointer that hangs on data is mostly tested in a way that is not followed.
    private void EmitIfPlain(CallCheck check, SourceSpan at)
    {
        Term broken = check.Broken == Term.False ? Term.False : ForAllData(Term.Restrict(check.Broken, paths.Path));
        if (broken != Term.False && paths.Context?.Has(Traits.Approximate) == false)
        {
            Emit(check with { Broken = broken }, at);
        }
    }

    private void Emit(CallCheck check, SourceSpan at) => paths.Emit(check.At(paths.At(at), "", onlyIfKnown: true));
}
