namespace SessionExtract.Summaries.Values;

/// <summary>What is known of a value across all ranks.</summary>
/// <param name="Formula">What it is, if that is known.</param>
/// <param name="Variation">How it varies between ranks.</param>
/// <param name="MayBeReplaced">
/// Whether a message, or a store through an uncertain pointer, may have put it there. Programs make values agree that
/// way on paths that the analysis cannot tell apart, so such a value is never believed to differ.
/// </param>
internal sealed record RankValue(Formula? Formula, RankVariation Variation, bool MayBeReplaced = false)
{
    public static RankValue Agreed { get; } = new(null, RankVariation.None);

    public static RankValue Unset { get; } = new(new Formula.Unset(), RankVariation.None);

    public static RankValue Address { get; } = new(new Formula.NonNull(), RankVariation.None);

    public long? Constant => (Formula as Formula.Literal)?.Value;

    public static RankValue Of(long constant) => new(new Formula.Literal(constant), RankVariation.None);

    /// <summary>The value where two paths meet. It is this one, if the other adds nothing.</summary>
    public RankValue Join(RankValue other)
    {
        if (ReferenceEquals(this, other))
        {
            return this;
        }

        Formula? formula = Formula == other.Formula ? Formula : null;
        RankVariation variation = Variation.Join(other.Variation);
        bool replaced = MayBeReplaced || other.MayBeReplaced;
        return ReferenceEquals(formula, Formula) && ReferenceEquals(variation, Variation) && replaced == MayBeReplaced
            ? this
            : new RankValue(formula, variation, replaced);
    }

    /// <summary>The value, if it is stored under a condition or at an address that varies so.</summary>
    public RankValue Under(RankVariation control) => With(Variation.Join(control));

    public RankValue With(RankVariation variation) =>
        ReferenceEquals(variation, Variation) ? this : this with { Variation = variation };

    /// <summary>The value as an operand. A constant agrees, whatever conditions it was assigned under.</summary>
    public RankValue Used() =>
        Formula is Formula.Literal ? With(RankVariation.None)
        : MayBeReplaced ? With(Variation.Loosened())
        : this;
}
