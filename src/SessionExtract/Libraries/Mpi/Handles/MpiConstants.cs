using SessionExtract.Trees;

namespace SessionExtract.Libraries.Mpi.Handles;

/// <summary>The values that our own <c>mpi.h</c> gives MPI's constants.</summary>
internal static class MpiConstants
{
    public const long ProcNull = Reserved.NoPeer;
    public const long AnySource = Reserved.AnySource;
    public const long Root = -32003;
    public const long AnyTag = Reserved.AnyTag;
    public const long Undefined = Reserved.NoIndex;
    public const long InPlace = -1;
    public const long StatusIgnore = 1;
    public const long Unweighted = 2;
    public const long DisplacementCurrent = -54278278;
    public const long BsendOverhead = 96;

    public const long CommNull = 0x04000000;
    public const long CommWorld = Reserved.World;
    public const long CommSelf = Reserved.Self;
    public const long GroupNull = 0x08000000;
    public const long GroupEmpty = 0x48000000;
    public const long DatatypeNull = 0x0c000000;
    public const long OpNull = 0x18000000;
    public const long RequestNull = Reserved.NoRequest;
    public const long MessageNull = 0x2c000000;
    public const long MessageNoProc = 0x6c000000;
    public const long WinNull = 0x20000000;
    public const long FileNull = 0x1b000000;
    public const long SessionNull = 0x38000000;
    public const long InfoNull = 0x1c000000;
    public const long InvalidKey = 0x24000000;
    public const long ErrorsAreFatal = 0x54000000;
    public const long ErrorsReturn = 0x54000001;
    public const long ErrorsAbort = 0x54000003;
    public const long ErrhandlerNull = 0x14000000;

    /// <summary>Stands for every info object and error handler that a program makes: they are not told apart.</summary>
    public const long SomeHandle = 0x5c000100;

    public const long Byte = 0x4c00010d;
    public const long Char = 0x4c000101;
    public const long Packed = 0x4c00010f;
    public const long Int = 0x4c000405;
    public const long Long = 0x4c000807;
    public const long LowerBound = 0x4c000010;
    public const long UpperBound = 0x4c000011;

    public const long MaxErrorString = 512;
    public const long MaxLibraryVersion = 8192;
    public const long MaxObjectName = 128;
}
