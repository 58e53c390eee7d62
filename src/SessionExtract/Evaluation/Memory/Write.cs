using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>A write to memory, as the analysis of an enclosing loop needs to know it.</summary>
/// <param name="Region">Where.</param>
/// <param name="Low">The least offset that it may reach.</param>
/// <param name="High">The offset past the last that it may reach.</param>
/// <param name="Type">What it writes, or null for bytes of any type.</param>
/// <param name="Path">When it happens.</param>
/// <param name="IsRanked">Whether its place or its values may differ between ranks.</param>
internal sealed record Write(Region Region, long Low, long High, Scalar? Type, Term Path, bool IsRanked)
{
    /// <summary>For a single scalar, its offset.</summary>
    public Term? Offset { get; init; }

    /// <summary>For a single scalar, its value.</summary>
    public Term? Value { get; init; }

    /// <summary>It writes only at offsets that are <see cref="Phase"/> modulo this.</summary>
    public long Stride { get; init; } = 1;

    public long Phase { get; init; }

    /// <summary>Whether it writes text, which is assumed to stay within an array of characters.</summary>
    public bool IsText { get; init; }

    /// <summary>Whether it may change a scalar of that type at that offset.</summary>
    public Term Reaches(Term offset, Scalar type)
    {
        bool aliases = IsText ? type.Size == 1 : Type is not { } written || Values.MayAlias(written, type);
        bool inPhase =
            Type?.Size != type.Size
            || Term.Gcd(Stride, offset.Stride()) is not (> 1 and var step)
            || (offset.Constant - Phase) % step == 0;
        return !aliases || !inPhase
            ? Term.False
            : Term.And(
                Low <= 0 ? Term.True : Term.Less(Low - type.Size, offset),
                High == long.MaxValue ? Term.True : Term.Less(offset, High)
            );
    }
}
