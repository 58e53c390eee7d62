using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Evaluation.Memory;

/// <summary>
/// What a pointer means that a loop carries to something which an earlier pass has allocated. That object is only made
/// further on in the body, so accesses through the pointer find their place once the whole program is evaluated.
/// </summary>
/// <param name="counters">Those of the loop and of the loops round it.</param>
internal sealed class CarriedAllocation(Term[] counters) : ISymbolMeaning
{
    private Symbol? _age;

    public Term Counter => counters[^1];

    /// <summary>The pointer at the end of a pass.</summary>
    public Term Next { get; set; } = Term.Zero;

    /// <summary>The part of an address that is such a pointer, if one is.</summary>
    public static Term? In(Term address) =>
        Array.Find(address.Parts, part =>
            part is { Op: Op.Apply, Symbol.Meaning: CarriedAllocation } && address.CoefficientOf(part) == 1
        );

    /// <summary>An access through such a pointer, as accesses to the objects that it may reach.</summary>
    public static IEnumerable<Touch> Locate(Touch touch, Term pointer) =>
        ((CarriedAllocation)pointer.Symbol.Meaning!).Locate(touch, pointer, pointer.Args[1..]);

    private IEnumerable<Touch> Locate(Touch touch, Term pointer, Term[] now)
    {
        // Unless each pass replaces the pointer, the object may be of any earlier one.
        bool isOfLastPass = Place.Of(Next) is [{ Region: not null, Offset.IsInt: true }];
        _age ??= new Symbol(SymbolKind.Approximation, "the pass that has allocated it") { Min = 1, Max = int.MaxValue };
        Term pass = now[^1] - (isOfLastPass ? 1 : Term.Apply(_age, pointer.Args));
        var then = new Replacement(counters.Zip([.. now[..^1], pass]).ToDictionary());
        foreach (
            Place place in Targets([])
                .Where(place => place.Region!.IsWatched && place.Region.Displacement.Mentions(Counter))
        )
        {
            Term offset = place.Offset.IsInt ? place.Offset : Term.Apply(_age, [.. pointer.Args, 0]) - 1;
            Term address = place.Region!.Address + then.Apply(place.Region.Displacement) + offset;
            yield return touch.Under(Term.True, term => term == touch.Address ? term - pointer + address : term);
        }
    }

    // A pointer may get its object from another one, as where buffers take turns.
    private IEnumerable<Place> Targets(HashSet<CarriedAllocation> seen) =>
        !seen.Add(this)
            ? []
            : Place
                .Of(Next)
                .SelectMany(place =>
                    place.Region is not null
                        ? [place]
                        : place
                            .Offset.Unknowns()
                            .Select(atom => atom.Symbol.Meaning)
                            .OfType<CarriedAllocation>()
                            .SelectMany(other => other.Targets(seen))
                );
}
