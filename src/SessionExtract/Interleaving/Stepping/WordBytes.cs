using System.Buffers.Binary;
using SessionExtract.Interleaving.States;
using SessionExtract.Ir;

namespace SessionExtract.Interleaving.Stepping;

/// <summary>How a scalar lies in memory.</summary>
internal static class WordBytes
{
    public static Word Decode(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> marks, Scalar type)
    {
        if (type == Scalar.F80 || marks.Contains((byte)0))
        {
            return ByteRun.AreUnwritten(bytes, marks) ? Word.Unwritten : Word.Unknown;
        }

        Span<byte> padded = stackalloc byte[sizeof(long)];
        bytes.CopyTo(padded);
        long bits = BinaryPrimitives.ReadInt64LittleEndian(padded);
        return type == Scalar.F32
            ? Word.OfReal(BitConverter.Int32BitsToSingle((int)bits))
            : new(WordArithmetic.Wrap(bits, type), marks[0]);
    }

    public static void Encode(Word value, Scalar type, Span<byte> bytes, Span<byte> marks)
    {
        Span<byte> padded = stackalloc byte[Scalar.F80.Size];
        long bits = type == Scalar.F32 ? BitConverter.SingleToInt32Bits((float)value.Real) : value.Bits;
        BinaryPrimitives.WriteInt64LittleEndian(padded, bits);
        padded[..type.Size].CopyTo(bytes);
        marks.Fill(type == Scalar.F80 ? (byte)0 : value.Mark);
    }

    public static Word Load(this PagedBytes memory, long at, Scalar type)
    {
        Span<byte> bytes = stackalloc byte[type.Size];
        Span<byte> marks = stackalloc byte[type.Size];
        memory.Read(at, bytes, marks);
        return Decode(bytes, marks, type);
    }

    public static void Store(this PagedBytes memory, long at, Scalar type, Word value)
    {
        Span<byte> bytes = stackalloc byte[type.Size];
        Span<byte> marks = stackalloc byte[type.Size];
        Encode(value, type, bytes, marks);
        memory.Write(at, bytes, marks);
    }
}
