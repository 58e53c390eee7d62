namespace SessionExtract.Terms;

/// <summary>The shapes of a <see cref="Term"/>. Integers are mathematical; only <see cref="Wrap"/> overflows.</summary>
internal enum Op : byte
{
    /// <summary>The integer <c>Value</c>. A null pointer and a predefined MPI handle are integers too.</summary>
    Int,

    /// <summary>A floating constant.</summary>
    Real,

    /// <summary>The rank in MPI_COMM_WORLD.</summary>
    Rank,

    /// <summary>N, the size of MPI_COMM_WORLD.</summary>
    Size,

    /// <summary>
    /// A <c>Symbol</c> that the tree binds, on each rank apart: a counter, a loop's variable, a received value.
    /// </summary>
    Variable,

    /// <summary><c>Symbol(Args)</c>: an unknown, or a function whose arguments are not all known yet.</summary>
    Apply,

    /// <summary><c>Args[rank]</c>, all of them ground. Only where N is fixed.</summary>
    Table,

    /// <summary>The start of the object or function <c>Data</c>. Any other pointer is a sum with this.</summary>
    Address,

    /// <summary>
    /// An MPI object: what <c>Data</c> describes, made from <c>Args</c> by the call numbered <c>Value</c>.
    /// </summary>
    Handle,

    /// <summary><c>Value + Coefficients[0]*Args[0] + …</c></summary>
    Sum,
    Product,

    /// <summary>C's division, which truncates towards zero.</summary>
    Quotient,
    Remainder,
    BitAnd,
    BitOr,
    BitXor,
    ShiftLeft,
    ShiftRight,

    /// <summary>
    /// <c>Args[0]</c> reduced modulo a power of two into <c>Min..Max</c>; <c>Value</c> is the C type.
    /// </summary>
    Wrap,

    /// <summary>
    /// The condition <c>Args[0] &lt;= Value ? Args[1] : Args[2]</c>, a node of a canonical decision diagram.
    /// </summary>
    Decision,

    /// <summary><c>Args[0] ? Args[1] : Args[2]</c>, where the arms are not both conditions.</summary>
    Ite,

    /// <summary><c>Args[2 + Args[0]]</c>, or <c>Args[1]</c> if the index is out of range.</summary>
    Select,
    RealAdd,
    RealSubtract,
    RealMultiply,
    RealDivide,

    /// <summary>
    /// 1 or 0. It occurs only as what a <see cref="Decision"/> tests, as does <see cref="RealEqual"/>.
    /// </summary>
    RealLess,
    RealEqual,
    ToReal,

    /// <summary>Truncates towards zero.</summary>
    ToInt,

    /// <summary>Rounds to <c>float</c>.</summary>
    ToSingle,
}

/// <summary>What occurs anywhere within a term.</summary>
[Flags]
internal enum Traits : ushort
{
    None = 0,

    /// <summary>It may differ between ranks. A term without this is equal on all.</summary>
    Ranked = 1,
    Size = 2,
    Variable = 4,
    Input = 8,
    Approximate = 16,

    /// <summary>A condition or a table, which a guard may decide.</summary>
    Cases = 32,
    Address = 64,
    Table = 128,

    /// <summary>A function that is still to be folded.</summary>
    Function = 256,
    Unknown = Input | Approximate,
    Open = Ranked | Size | Variable | Unknown | Cases | Address | Function,
}
