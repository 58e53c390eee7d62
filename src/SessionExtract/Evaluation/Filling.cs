using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation;

/// <summary>What to write over a stretch of memory.</summary>
/// <param name="Value">
/// The scalar at a distance from the start, worked out when it is read. Null leaves it as it was.
/// </param>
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
