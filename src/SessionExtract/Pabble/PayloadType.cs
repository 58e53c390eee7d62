namespace SessionExtract.Pabble;

/// <summary>A payload that names one of MPI's own datatypes.</summary>
/// <param name="Name">As a protocol spells it: <c>unsigned_long</c>.</param>
/// <param name="C">The C type of one element.</param>
/// <param name="Mpi">The MPI datatype.</param>
internal sealed record PayloadType(string Name, string C, string Mpi)
{
    private static readonly PayloadType[] s_types =
    [
        .. new[]
        {
            "char",
            "signed char",
            "unsigned char",
            "short",
            "unsigned short",
            "int",
            "unsigned",
            "long",
            "unsigned long",
        }.Select(Plain),
        .. new[] { "long long", "unsigned long long", "float", "double", "long double" }.Select(Plain),
        .. new[] { "int8_t", "int16_t", "int32_t", "int64_t", "uint8_t", "uint16_t", "uint32_t", "uint64_t" }.Select(
            Plain
        ),
        .. new[] { "short", "long", "float", "double", "long double" }.Select(first => Pair(first, $"{first} int")),
        Pair("int", "2int"),
        new("unsigned_int", "unsigned", "MPI_UNSIGNED"),
        new("long_long_int", "long long", "MPI_LONG_LONG"),
        new("wchar_t", "wchar_t", "MPI_WCHAR"),
        new("bool", "_Bool", "MPI_C_BOOL"),
        new("float_complex", "float _Complex", "MPI_C_FLOAT_COMPLEX"),
        new("double_complex", "double _Complex", "MPI_C_DOUBLE_COMPLEX"),
        new("long_double_complex", "long double _Complex", "MPI_C_LONG_DOUBLE_COMPLEX"),
        new("byte", "unsigned char", "MPI_BYTE"),
        new("packed", "unsigned char", "MPI_PACKED"),
        new("MPI_Aint", "MPI_Aint", "MPI_AINT"),
        new("MPI_Offset", "MPI_Offset", "MPI_OFFSET"),
        new("MPI_Count", "MPI_Count", "MPI_COUNT"),
    ];

    /// <summary>Whether an element is a value with its location, for <c>MPI_MINLOC</c> and <c>MPI_MAXLOC</c>.</summary>
    public bool IsPair => C.StartsWith("struct", StringComparison.Ordinal);

    public bool IsComplex => C.EndsWith("_Complex", StringComparison.Ordinal);

    public bool IsReal => C is "float" or "double" or "long double";

    private bool IsInteger =>
        !IsPair && !IsComplex && !IsReal && Name is not ("bool" or "byte" or "packed" or "wchar_t");

    /// <summary>
    /// Whether the MPI standard defines one of its own operators for this type. Its libraries take <c>char</c> for an
    /// integer.
    /// </summary>
    public bool Allows(string operation) =>
        operation switch
        {
            "MPI_MINLOC" or "MPI_MAXLOC" => IsPair,
            "MPI_MIN" or "MPI_MAX" => IsInteger || IsReal,
            "MPI_SUM" or "MPI_PROD" => IsInteger || IsReal || IsComplex,
            "MPI_LAND" or "MPI_LOR" or "MPI_LXOR" => IsInteger || Name == "bool",
            _ => IsInteger || Name == "byte",
        };

    /// <summary>By its name in a protocol or in MPI.</summary>
    public static PayloadType? Find(string payload) =>
        s_types.FirstOrDefault(type => type.Name == payload || type.Mpi == payload);

    private static PayloadType Plain(string c) => new(Spelling.Identifier(c), c, MpiName(c));

    private static PayloadType Pair(string first, string name) =>
        new(Spelling.Identifier(name), $"struct {{ {first} value; int location; }}", MpiName(name));

    private static string MpiName(string c) => "MPI_" + c.Replace(' ', '_').ToUpperInvariant();
}
