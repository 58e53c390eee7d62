namespace SessionExtract.Interleaving.States;

/// <summary>Bytes that were copied out of memory, each with its <see cref="Word.Mark"/>.</summary>
internal sealed class ByteRun
{
    /// <summary>What lies under the marks of bytes that are known never to have been written.</summary>
    private const byte Untouched = 0xA5;

    /// <summary>What lies under the mark of a byte that is not known, but is not zero.</summary>
    public const byte SomeLetter = 0x5A;

    /// <summary>Stands for such a byte in a string.</summary>
    public const char Blot = char.MaxValue;

    // Null if none is known.
    private readonly byte[]? _bytes;
    private readonly byte[]? _marks;

    public ByteRun(byte[] bytes, byte[] marks) => (_bytes, _marks, Length) = (bytes, marks, bytes.Length);

    private ByteRun(int length) => Length = length;

    public static ByteRun Empty { get; } = new([], []);

    public ReadOnlySpan<byte> Bytes => _bytes ?? new byte[Length];

    public ReadOnlySpan<byte> Marks => _marks ?? new byte[Length];

    public int Length { get; }

    /// <summary>Whether it keeps no more than its length.</summary>
    public bool IsBlank => _bytes is null;

    public long Hash => field != 0 ? field : field = IsBlank ? Length : Mixer.Of(Mixer.Of(Bytes), Mixer.Of(Marks));

    public bool IsUnwritten => !IsBlank && AreUnwritten(Bytes, Marks);

    public static bool AreUnwritten(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> marks) =>
        !bytes.IsEmpty && !marks.ContainsAnyExcept((byte)0) && !bytes.ContainsAnyExcept(Untouched);

    public static ByteRun Unwritten(int length) => Filled([.. Enumerable.Repeat(Untouched, length)], 0);

    public static ByteRun Known(byte[] bytes) => Filled(bytes, Word.Plain);

    /// <summary>A string with its final zero.</summary>
    public static ByteRun Of(string text) =>
        new(
            [.. text.Select(letter => letter == Blot ? SomeLetter : (byte)letter), 0],
            [.. text.Select(letter => letter == Blot ? (byte)0 : Word.Plain), Word.Plain]
        );

    public static ByteRun Unknown(int length) => new(length);

    public static ByteRun Joined(IReadOnlyList<ByteRun> parts) =>
        parts is [var only] ? only
        : parts.Any(part => part.IsBlank) ? Unknown(parts.Sum(part => part.Length))
        : new([.. parts.SelectMany(part => part._bytes!)], [.. parts.SelectMany(part => part._marks!)]);

    public ByteRun Take(long length) => length >= Length ? this : Slice(0, (int)length);

    public ByteRun Slice(int from, int length) =>
        _bytes is null ? Unknown(length) : new(_bytes[from..(from + length)], _marks![from..(from + length)]);

    private static ByteRun Filled(byte[] bytes, byte mark)
    {
        byte[] marks = new byte[bytes.Length];
        Array.Fill(marks, mark);
        return new(bytes, marks);
    }
}
