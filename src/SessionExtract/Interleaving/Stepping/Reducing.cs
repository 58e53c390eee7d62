using SessionExtract.Interleaving.States;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>The operators by which libraries make one value of many.</summary>
internal static class Reducing
{
    public static Word Neutral(ReductionOp operation, Scalar type)
    {
        long most = type.IsSigned ? long.MaxValue >> (8 * (sizeof(long) - Math.Min(type.Size, sizeof(long)))) : -1;
        return operation switch
        {
            ReductionOp.Greatest when type.IsFloat => Word.OfReal(double.NegativeInfinity),
            ReductionOp.Least when type.IsFloat => Word.OfReal(double.PositiveInfinity),
            ReductionOp.Greatest => WordArithmetic.Wrap(~most, type),
            ReductionOp.Least => WordArithmetic.Wrap(most, type),
            ReductionOp.And => WordArithmetic.Wrap(-1, type),
            _ => WordArithmetic.Convert(Word.Of(operation is ReductionOp.Product or ReductionOp.All), Scalar.I32, type),
        };
    }

    public static Word Combine(ReductionOp operation, Scalar type, Word left, Word right)
    {
        if (!left.IsKnown || !right.IsKnown)
        {
            return Word.Unknown;
        }

        Word Apply(BinaryOp op) => WordArithmetic.Apply(op, type, type, left, right);
        Word Truth(bool holds) => WordArithmetic.Convert(Word.Of(holds), Scalar.I32, type);
        return operation switch
        {
            ReductionOp.Sum => Apply(BinaryOp.Add),
            ReductionOp.Product => Apply(BinaryOp.Multiply),
            ReductionOp.And => Apply(BinaryOp.And),
            ReductionOp.Or => Apply(BinaryOp.Or),
            ReductionOp.Xor => Apply(BinaryOp.Xor),
            ReductionOp.All => Truth(WordArithmetic.IsTrue(left, type) && WordArithmetic.IsTrue(right, type)),
            ReductionOp.Any => Truth(WordArithmetic.IsTrue(left, type) || WordArithmetic.IsTrue(right, type)),
            _ => Apply(BinaryOp.Less).Bits != 0 == (operation == ReductionOp.Least) ? left : right,
        };
    }
}
