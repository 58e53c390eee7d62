using SessionExtract.Ir;
using SessionExtract.Terms;

namespace SessionExtract.Evaluation.Memory;

/// <summary>Text as the content of an object.</summary>
internal static class Text
{
    /// <summary>The bytes of <paramref name="text"/>, one to a character, and zeroes after them.</summary>
    public static Layer Layer(string text)
    {
        Term[]? bytes = null;
        Term Byte(Term offset) =>
            offset.IsInt
                ? (offset.Value >= 0 && offset.Value < text.Length ? (byte)text[(int)offset.Value] : 0)
                : Term.Select(offset, bytes ??= [.. text.Select(each => Term.Int((byte)each))], 0);

        return Layer(Byte);
    }

    /// <summary>The characters that a function gives for each offset, as signed or as unsigned bytes.</summary>
    public static Layer Layer(Func<Term, Term> character) =>
        new(0, (offset, type) =>
            type.Size == 1
                ? Term.Wrap(character(offset), type == Scalar.I8 ? type : Scalar.U8)
                : Values.FromBytes(
                    [
                        .. Enumerable
                            .Range(0, Math.Min(type.Size, sizeof(long)))
                            .Select(i => Term.Wrap(character(offset + i), Scalar.U8)),
                    ],
                    type
                )
        );
}
