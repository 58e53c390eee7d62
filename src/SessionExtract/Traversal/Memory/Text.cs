using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Traversal.Memory;

/// <summary>Known text as the content of an object.</summary>
internal static class Text
{
    /// <summary>The bytes of <paramref name="text"/>, one to a character, and zeroes after them.</summary>
    public static Layer Layer(string text)
    {
        Term[]? bytes = null;
        Term Byte(Term offset) => offset.IsInt
            ? (offset.Value >= 0 && offset.Value < text.Length ? (byte)text[(int)offset.Value] : 0)
            : Term.Select(offset, bytes ??= [.. text.Select(each => Term.Int((byte)each))], 0);

        return new Layer(0, (offset, type) => type.Size == 1
            ? Values.Reinterpret(Byte(offset), Scalar.U8, type)
            : Values.FromBytes([.. Enumerable.Range(0, Math.Min(type.Size, sizeof(long))).Select(i => Byte(offset + i))], type));
    }
}
