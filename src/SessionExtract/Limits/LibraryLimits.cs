namespace SessionExtract.Limits;

/// <summary>How much the models of libraries follow item by item.</summary>
internal static class LibraryLimits
{
    /// <summary>Cells of an object that are searched for a handle; a larger object is an array of data.</summary>
    public const int MostFieldsSearched = 512;

    /// <summary>An array argument is read into one term for each element.</summary>
    public const int MostArrayElements = 4096;

    /// <summary>A wait names each of its requests; more become a loop of waits.</summary>
    public const int MostListedRequests = 4096;

    /// <summary>Fewer where the count is open, as each request is then a choice.</summary>
    public const int MostOpenRequests = 64;

    /// <summary>A reduction of more open values gives a formula that no solver decides.</summary>
    public const int MostOpenOperands = 16;

    /// <summary>Working out each member's block is quadratic in N.</summary>
    public const int MostBlocksFollowed = 256;

    /// <summary>
    /// An approximate operand up to this weight is little more than an input, so simulation may follow it.
    /// </summary>
    public const int MostReducedWeight = 60;

    /// <summary>Each block of a vector collective is a check of its own on every rank.</summary>
    public const int MostCheckedBlocks = 16;

    /// <summary>The blocks of a neighbourhood collective are compared in pairs; a cube in space has 26.</summary>
    public const int MostNeighbours = 32;

    /// <summary>Each partitioned request is compared with all that were made before it.</summary>
    public const int MostPartitionedRequests = 64;

    /// <summary>Each unpacking is compared with every run of one type that has been packed.</summary>
    public const int MostPackedRuns = 64;

    /// <summary>The start of a rank's share is a sum of choices, one for each count.</summary>
    public const int MostSummedCounts = 256;

    /// <summary>A datatype's term holds each of its blocks.</summary>
    public const int MostTypeBlocks = 1024;

    /// <summary>Two layouts are compared piece by piece.</summary>
    public const int MostTypePieces = 256;

    /// <summary>Values of a piece that are held against the C type; later ones repeat them.</summary>
    public const int MostTypeSamples = 16;

    /// <summary>Type signatures are compared run by run, and nested types multiply.</summary>
    public const int MostSignatureRuns = 200_000;

    /// <summary>Finding an open rank in a list makes one test for each member.</summary>
    public const int MostOpenMembers = 64;

    /// <summary>A formula may be tried at a huge N, where going through the members would use up all memory.</summary>
    public const int MostCombinedMembers = 20_000;

    /// <summary>Open ranks are compared in pairs for repeats.</summary>
    public const int MostRanksCompared = 4;

    /// <summary>Each dimension that may or may not be given doubles the cases.</summary>
    public const int MostOpenDimensions = 4;

    /// <summary>Sorting by insertion calls the comparison a quadratic number of times.</summary>
    public const int MostSortedItems = 64;

    /// <summary>Each undecided comparison makes two items a choice.</summary>
    public const int MostUndecidedSwaps = 30;

    /// <summary>Each byte adds a test to the result's diagram.</summary>
    public const int MostBytesCompared = 256;

    /// <summary>The same for open strings; names of options are far shorter.</summary>
    public const int MostCharactersCompared = 200;

    /// <summary>The order of two open strings doubles in weight with each character.</summary>
    public const int MostOrderWeight = 2000;

    /// <summary>Each thing that a string may say is followed apart.</summary>
    public const int MostSpellings = 64;

    /// <summary>Guards against a table of options that lacks its end.</summary>
    public const int MostOptions = 1000;

    /// <summary>A wider field is not spelt out.</summary>
    public const int MostFieldWidth = 4096;

    /// <summary>The characters of a 64-bit number in octal, with a sign or a prefix.</summary>
    public const int LongestInteger = 24;

    /// <summary>The characters of the largest double under <c>%f</c>.</summary>
    public const int LongestReal = 317;

    /// <summary>A given file that is larger holds data rather than settings, and is not read into memory.</summary>
    public const int LargestGivenFile = 16 << 20;
}
