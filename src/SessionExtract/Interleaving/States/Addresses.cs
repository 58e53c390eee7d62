namespace SessionExtract.Interleaving.States;

/// <summary>
/// An address is an object's number and an offset, in 32 bits each. A number says who made the object and where, so
/// that it does not depend on the schedule.
/// </summary>
internal static class Addresses
{
    /// <summary>The maker of globals, literals and functions. An agent's number is one more than its index.</summary>
    public const int Statics = 0;

    /// <summary>The maker of memory that processes share.</summary>
    public const int Shared = 127;

    private const int MakerShift = 22;
    private const int DepthShift = 12;
    private const int HeapBit = 1 << 21;

    public static long Of(int number) => (long)number << 32;

    public static int NumberOf(long address) => (int)(address >> 32);

    public static long OffsetOf(long address) => (uint)address;

    public static int MakerOf(int number) => number >> MakerShift;

    public static bool IsOnHeap(int number) => (number & HeapBit) != 0;

    public static int FirstLocal(int agent, int depth) => ((agent + 1) << MakerShift) | (depth << DepthShift);

    public static int OnHeap(int maker, int slot) => (maker << MakerShift) | HeapBit | slot;
}
