namespace SessionExtract.Interleaving.States;

/// <summary>Bytes that were copied out of memory, each with its <see cref="Word.Mark"/>.</summary>
internal sealed class ByteRun(byte[] bytes, byte[] marks)
{
    /// <summary>What lies under the marks of bytes that are known never to have been written.</summary>
    private const byte Untouched = 0xA5;

    public static ByteRun Empty { get; } = new([], []);

    public ReadOnlySpan<byte> Bytes => bytes;

    public ReadOnlySpan<byte> Marks => marks;

    public int Length => bytes.Length;

    public long Hash { get; } = Mixer.Of(Mixer.Of(bytes), Mixer.Of(marks));

    public bool IsUnwritten => AreUnwritten(Bytes, Marks);

    public static bool AreUnwritten(ReadOnlySpan<byte> bytes, ReadOnlySpan<byte> marks) =>
        !bytes.IsEmpty && !marks.ContainsAnyExcept((byte)0) && !bytes.ContainsAnyExcept(Untouched);

    public static ByteRun Unwritten(int length) => Filled([.. Enumerable.Repeat(Untouched, length)], 0);

    public static ByteRun Known(byte[] bytes) => Filled(bytes, Word.Plain);

    public static ByteRun Unknown(int length) => Filled(new byte[length], 0);

    public ByteRun Take(long length) => length >= Length ? this : new(bytes[..(int)length], marks[..(int)length]);

    private static ByteRun Filled(byte[] bytes, byte mark)
    {
        byte[] marks = new byte[bytes.Length];
        Array.Fill(marks, mark);
        return new(bytes, marks);
    }
}
