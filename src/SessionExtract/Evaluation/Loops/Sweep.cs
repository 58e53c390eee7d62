using SessionExtract.Evaluation.Memory;
using SessionExtract.Ir;
using SessionExtract.Limits;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Loops;

/// <summary>A store that moves through an array: pass <c>k</c> writes at <c>Start + Stride * k</c>.</summary>
internal sealed record Sweep(Region Region, Term Start, long Stride, Scalar Type, bool IsRanked)
{
    /// <summary>
    /// A write whose offset moves by one formula up to some pass, and then by another, as one write for each.
    /// </summary>
    public static IEnumerable<Write> Pieces(Write write, LoopPass pass) =>
        write.Offset is { } offset
        && offset.Has(Traits.Cases)
        && pass.IsFormula(offset)
        && !pass.IsInvariant(offset)
        && offset.Cases()?.Where(each => Term.And(write.Path, each.Guard) != Term.False).ToArray()
            is { Length: > 0 and <= ProofLimits.MostSweepPieces } cases
        && Array.TrueForAll(cases, each => each.Value.CoefficientOf(pass.Counter) != 0)
            ? cases.Select(each => write with { Offset = each.Value, Path = Term.And(write.Path, each.Guard) })
            : [write];

    public static Sweep? Of(Write write, LoopPass pass)
    {
        if (
            write is not { Offset: { } offset, Type: { } type }
            || offset.CoefficientOf(pass.Counter) is not (not 0 and var stride)
        )
        {
            return null;
        }

        Term start = offset - (pass.Counter * stride);
        return pass.IsInvariant(start)
            ? new Sweep(write.Region, start, stride, type, write.IsRanked || pass.IsRanked)
            : null;
    }

    /// <summary>
    /// Which pass writes at an offset, and the condition that this is one of the first <paramref name="passes"/>.
    /// </summary>
    public (Term Pass, Term Hit) Invert(Term offset, Term passes)
    {
        Term distance = (offset - Start) * Math.Sign(Stride);
        long step = Math.Abs(Stride);
        Term pass = distance / step;
        bool misses = Term.Gcd(distance.Stride(), step) is > 1 and var common && distance.Constant % common != 0;
        return (pass, misses ? Term.False : Term.And(Term.Equal(distance % step, 0), Term.Within(pass, 0, passes)));
    }
}
