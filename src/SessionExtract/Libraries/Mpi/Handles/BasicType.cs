using SessionExtract.Ir;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>The groups by which the standard says which operator applies to which datatype.</summary>
[Flags]
internal enum TypeGroup
{
    None = 0,
    Integer = 1,

    /// <summary>Fortran's integers, MPI_AINT, MPI_OFFSET and MPI_COUNT, which have no logical operators.</summary>
    OtherInteger = 2,
    Floating = 4,
    Logical = 8,
    Complex = 16,
    Byte = 32,
    Pair = 64,

    /// <summary>The standard gives MPI_CHAR no operators, but every library treats it as an integer.</summary>
    Character = 128,
}

/// <summary>A predefined datatype.</summary>
/// <param name="Name">As in <c>mpi.h</c>.</param>
/// <param name="Handle">Its value there.</param>
/// <param name="Group">Which operators apply.</param>
/// <param name="Scalar">What holds it in C, if one scalar does.</param>
/// <param name="CName">Its type in C.</param>
internal sealed record BasicType(string Name, long Handle, TypeGroup Group, Scalar? Scalar, string CName)
{
    private const long Base = 0x4c000000;
    private const long PairBase = 0x8c000000 - (1L << 32);

    private static readonly Dictionary<long, BasicType> s_byHandle = List().ToDictionary(each => each.Handle);

    public static IEnumerable<BasicType> All => s_byHandle.Values;

    /// <summary>Of a pair such as MPI_DOUBLE_INT, the handles of its halves.</summary>
    public (long First, long Second)? Halves { get; private init; }

    /// <summary>In bytes, for any but a pair.</summary>
    public int Size => (int)(Handle >> 8) & 0xff;

    public static BasicType? Of(long handle) => s_byHandle.GetValueOrDefault(handle);

    public override string ToString() => Name;

    private static IEnumerable<BasicType> List()
    {
        static BasicType Row(string name, long code, TypeGroup group, Scalar? scalar, string cName) =>
            new($"MPI_{name}", Base + code, group, scalar, cName);
        static BasicType Pair(string name, long handle, long first, long second, string cName) =>
            new($"MPI_{name}", handle, TypeGroup.Pair, null, cName) { Halves = (Base + first, Base + second) };

        return
        [
            Row("CHAR", 0x101, TypeGroup.Character, Ir.Scalar.I8, "char"),
            Row("SIGNED_CHAR", 0x118, TypeGroup.Integer, Ir.Scalar.I8, "signed char"),
            Row("UNSIGNED_CHAR", 0x102, TypeGroup.Integer, Ir.Scalar.U8, "unsigned char"),
            Row("WCHAR", 0x40e, TypeGroup.None, Ir.Scalar.I32, "wchar_t"),
            Row("SHORT", 0x203, TypeGroup.Integer, Ir.Scalar.I16, "short"),
            Row("UNSIGNED_SHORT", 0x204, TypeGroup.Integer, Ir.Scalar.U16, "unsigned short"),
            Row("INT", 0x405, TypeGroup.Integer, Ir.Scalar.I32, "int"),
            Row("UNSIGNED", 0x406, TypeGroup.Integer, Ir.Scalar.U32, "unsigned"),
            Row("LONG", 0x807, TypeGroup.Integer, Ir.Scalar.I64, "long"),
            Row("UNSIGNED_LONG", 0x808, TypeGroup.Integer, Ir.Scalar.U64, "unsigned long"),
            Row("LONG_LONG", 0x809, TypeGroup.Integer, Ir.Scalar.I64, "long long"),
            Row("UNSIGNED_LONG_LONG", 0x819, TypeGroup.Integer, Ir.Scalar.U64, "unsigned long long"),
            Row("FLOAT", 0x40a, TypeGroup.Floating, Ir.Scalar.F32, "float"),
            Row("DOUBLE", 0x80b, TypeGroup.Floating, Ir.Scalar.F64, "double"),
            Row("LONG_DOUBLE", 0x100c, TypeGroup.Floating, Ir.Scalar.F80, "long double"),
            Row("BYTE", 0x10d, TypeGroup.Byte, Ir.Scalar.U8, "byte"),
            Row("PACKED", 0x10f, TypeGroup.None, Ir.Scalar.U8, "packed"),
            Row("INT8_T", 0x137, TypeGroup.Integer, Ir.Scalar.I8, "int8_t"),
            Row("INT16_T", 0x238, TypeGroup.Integer, Ir.Scalar.I16, "int16_t"),
            Row("INT32_T", 0x439, TypeGroup.Integer, Ir.Scalar.I32, "int32_t"),
            Row("INT64_T", 0x83a, TypeGroup.Integer, Ir.Scalar.I64, "int64_t"),
            Row("UINT8_T", 0x13b, TypeGroup.Integer, Ir.Scalar.U8, "uint8_t"),
            Row("UINT16_T", 0x23c, TypeGroup.Integer, Ir.Scalar.U16, "uint16_t"),
            Row("UINT32_T", 0x43d, TypeGroup.Integer, Ir.Scalar.U32, "uint32_t"),
            Row("UINT64_T", 0x83e, TypeGroup.Integer, Ir.Scalar.U64, "uint64_t"),
            Row("C_BOOL", 0x13f, TypeGroup.Logical, Ir.Scalar.Bool, "bool"),
            Row("CXX_BOOL", 0x133, TypeGroup.Logical, Ir.Scalar.Bool, "bool"),
            Row("AINT", 0x843, TypeGroup.OtherInteger, Ir.Scalar.I64, "MPI_Aint"),
            Row("OFFSET", 0x844, TypeGroup.OtherInteger, Ir.Scalar.I64, "MPI_Offset"),
            Row("COUNT", 0x845, TypeGroup.OtherInteger, Ir.Scalar.I64, "MPI_Count"),
            Row("C_FLOAT_COMPLEX", 0x840, TypeGroup.Complex, null, "float complex"),
            Row("C_DOUBLE_COMPLEX", 0x1041, TypeGroup.Complex, null, "double complex"),
            Row("C_LONG_DOUBLE_COMPLEX", 0x2042, TypeGroup.Complex, null, "long double complex"),
            Row("CXX_FLOAT_COMPLEX", 0x834, TypeGroup.Complex, null, "float complex"),
            Row("CXX_DOUBLE_COMPLEX", 0x1035, TypeGroup.Complex, null, "double complex"),
            Row("CXX_LONG_DOUBLE_COMPLEX", 0x2036, TypeGroup.Complex, null, "long double complex"),
            Row("CHARACTER", 0x11a, TypeGroup.None, Ir.Scalar.I8, "char"),
            Row("INTEGER", 0x41b, TypeGroup.OtherInteger, Ir.Scalar.I32, "int"),
            Row("INTEGER1", 0x12d, TypeGroup.OtherInteger, Ir.Scalar.I8, "int8_t"),
            Row("INTEGER2", 0x22f, TypeGroup.OtherInteger, Ir.Scalar.I16, "int16_t"),
            Row("INTEGER4", 0x430, TypeGroup.OtherInteger, Ir.Scalar.I32, "int32_t"),
            Row("INTEGER8", 0x831, TypeGroup.OtherInteger, Ir.Scalar.I64, "int64_t"),
            Row("LOGICAL", 0x41d, TypeGroup.Logical, Ir.Scalar.I32, "int"),
            Row("REAL", 0x41c, TypeGroup.Floating, Ir.Scalar.F32, "float"),
            Row("REAL4", 0x427, TypeGroup.Floating, Ir.Scalar.F32, "float"),
            Row("REAL8", 0x829, TypeGroup.Floating, Ir.Scalar.F64, "double"),
            Row("REAL16", 0x102b, TypeGroup.Floating, Ir.Scalar.F80, "long double"),
            Row("DOUBLE_PRECISION", 0x81f, TypeGroup.Floating, Ir.Scalar.F64, "double"),
            Row("COMPLEX", 0x81e, TypeGroup.Complex, null, "float complex"),
            Row("COMPLEX8", 0x828, TypeGroup.Complex, null, "float complex"),
            Row("COMPLEX16", 0x102a, TypeGroup.Complex, null, "double complex"),
            Row("COMPLEX32", 0x202c, TypeGroup.Complex, null, "long double complex"),
            Row("DOUBLE_COMPLEX", 0x1022, TypeGroup.Complex, null, "double complex"),
            Row("LB", 0x10, TypeGroup.None, null, "void"),
            Row("UB", 0x11, TypeGroup.None, null, "void"),
            Pair("2INT", Base + 0x816, 0x405, 0x405, "int_int"),
            Pair("2INTEGER", Base + 0x820, 0x41b, 0x41b, "int_int"),
            Pair("2REAL", Base + 0x821, 0x41c, 0x41c, "float_float"),
            Pair("2DOUBLE_PRECISION", Base + 0x1023, 0x81f, 0x81f, "double_double"),
            Pair("FLOAT_INT", PairBase, 0x40a, 0x405, "float_int"),
            Pair("DOUBLE_INT", PairBase + 1, 0x80b, 0x405, "double_int"),
            Pair("LONG_INT", PairBase + 2, 0x807, 0x405, "long_int"),
            Pair("SHORT_INT", PairBase + 3, 0x203, 0x405, "short_int"),
            Pair("LONG_DOUBLE_INT", PairBase + 4, 0x100c, 0x405, "long_double_int"),
        ];
    }
}
