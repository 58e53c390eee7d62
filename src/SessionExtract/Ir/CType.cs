namespace SessionExtract.Ir;

/// <summary>What one register or memory cell holds. The data model is LP64.</summary>
internal enum Scalar : byte
{
    Bool,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
    F80,
    Pointer,
}

internal static class Scalars
{
    extension(Scalar scalar)
    {
        public int Size =>
            scalar switch
            {
                Scalar.Bool or Scalar.I8 or Scalar.U8 => 1,
                Scalar.I16 or Scalar.U16 => 2,
                Scalar.I32 or Scalar.U32 or Scalar.F32 => 4,
                Scalar.F80 => 16,
                _ => 8,
            };

        public bool IsFloat => scalar is Scalar.F32 or Scalar.F64 or Scalar.F80;

        public bool IsSigned => scalar is Scalar.I8 or Scalar.I16 or Scalar.I32 or Scalar.I64;
    }
}

/// <summary>The layout of a C object, without qualifiers or typedefs. Pointers do not record their target.</summary>
/// <param name="Name">The canonical spelling, such as <c>unsigned long</c> or <c>struct team</c>.</param>
/// <param name="Size">In bytes; 0 if it is not a constant.</param>
internal abstract record CType(string Name, long Size);

internal sealed record ScalarType(string Name, Scalar Scalar) : CType(Name, Scalar.Size)
{
    public bool IsEnumeration { get; init; }
}

/// <summary>An array. <paramref name="Length"/> is 0 if it is variable or not given.</summary>
internal sealed record ArrayType(string Name, CType Element, long Length) : CType(Name, Element.Size * Length);

/// <summary>A struct or a union. Adjacent bit-fields appear as the one integer that stores them.</summary>
internal sealed record RecordType(string Name, long Size, bool IsUnion, ImmutableArray<Field> Fields)
    : CType(Name, Size);

/// <summary>
/// A type whose values are not followed: void, complex, vector and 128-bit types, incomplete structs.
/// </summary>
internal sealed record OpaqueType(string Name, long Size) : CType(Name, Size);

internal sealed record Field(string Name, long Offset, CType Type);
