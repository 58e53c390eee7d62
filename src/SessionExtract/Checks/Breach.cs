using SessionExtract.Terms;

namespace SessionExtract.Checks;

/// <summary>When a rule is broken. A judge decides what follows if that depends on unknowns.</summary>
/// <param name="Condition">When it is broken.</param>
/// <param name="Sizes">The counts, tags and the like that it is about.</param>
internal readonly record struct Breach(Term Condition, params Term[] Sizes)
{
    /// <summary>
    /// What a size must not exceed, if the rule is of that kind. To exceed a constant is the fault of the input.
    /// </summary>
    public Term? Room { get; init; }

    /// <summary>Whether its two sizes must be equal.</summary>
    public bool IsMismatch { get; init; }

    /// <summary>
    /// Whether the condition says only that the rule is not known to hold, and so can convict nothing.
    /// </summary>
    public bool IsOnlyUnproved { get; init; }

    /// <summary>
    /// When it is broken although all its sizes are known, since inputs do no more than choose among them.
    /// </summary>
    public Term AmongKnown =>
        !Condition.Has(Traits.Input)
            ? Term.False
            : Algebra.Certainly(
                Sizes.Aggregate(Condition, (all, size) =>
                    Term.And(
                        all,
                        Algebra.Any(
                            (size.Cases() ?? [])
                                .Where(each => !each.Value.Has(Traits.Unknown))
                                .Select(each => each.Guard)
                        )
                    )
                ),
                form => form.Has(Traits.Approximate | Traits.Variable)
            );

    /// <summary>The judge that gives every unknown its credit.</summary>
    public static bool IsCertain(Breach breach) => breach.Condition == Term.True && !breach.IsOnlyUnproved;

    public static Breach Unless(Term a, Term equalTo) =>
        new(Term.Not(Term.Equal(a, equalTo)), a, equalTo) { IsMismatch = true };
}
