namespace SessionExtract.Trees;

/// <summary>
/// Values that mean something of their own in a node. A library gives its constants these values, or translates them.
/// </summary>
internal static class Reserved
{
    /// <summary>A peer with which every operation is complete at once.</summary>
    public const long NoPeer = -32001;
    public const long AnySource = -32002;
    public const long AnyTag = -32004;

    /// <summary>What a wait for any gives if it has nothing to wait for.</summary>
    public const long NoIndex = -32766;
    public const long NoRequest = 0x2c000000;

    /// <summary>The communicator of all ranks, in their own order.</summary>
    public const long World = 0x44000000;

    /// <summary>The communicator of one rank alone.</summary>
    public const long Self = 0x44000001;
}
