using System.Runtime.InteropServices;

namespace SessionExtract.Interleaving.States;

/// <summary>Hashes of 64 bits that are the same in every process, unlike those of the runtime.</summary>
internal static class Mixer
{
    public static long Of(long first, long second)
    {
        ulong x = ((ulong)first * 0xD6E8FEB86659FD93) + 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 32)) + (ulong)second;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return (long)(x ^ (x >> 31));
    }

    public static long Of(long first, long second, long third) => Of(Of(first, second), third);

    public static long Of(string text) => Of(MemoryMarshal.AsBytes(text.AsSpan()));

    public static long Of(ReadOnlySpan<byte> bytes)
    {
        long hash = bytes.Length;
        foreach (long word in MemoryMarshal.Cast<byte, long>(bytes))
        {
            hash = Of(hash, word);
        }

        foreach (byte rest in bytes[(bytes.Length & ~7)..])
        {
            hash = Of(hash, rest);
        }

        return hash;
    }
}
