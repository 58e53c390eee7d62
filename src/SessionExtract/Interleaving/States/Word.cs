namespace SessionExtract.Interleaving.States;

/// <summary>A scalar value. The default is one that is not known.</summary>
/// <param name="Bits">An integer, an address, or the bits of a double.</param>
/// <param name="Mark">
/// 0 if it is not known, <see cref="Plain"/> for most values, and above that the failed call whose status it is.
/// </param>
internal readonly record struct Word(long Bits, byte Mark)
{
    public const byte Plain = 1;

    public static Word Unknown => default;

    /// <summary>A value that is not known because nothing has been written where it was read.</summary>
    public static Word Unwritten => new(-1, 0);

    public bool IsKnown => Mark != 0;

    public double Real => BitConverter.Int64BitsToDouble(Bits);

    public static implicit operator Word(long bits) => new(bits, Plain);

    public static Word Of(bool truth) => truth ? 1 : 0;

    public static Word OfReal(double value) => BitConverter.DoubleToInt64Bits(value);
}
