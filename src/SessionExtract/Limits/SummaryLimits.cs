namespace SessionExtract.Limits;

/// <summary>What keeps the function layer about linear in the size of the code.</summary>
internal static class SummaryLimits
{
    /// <summary>
    /// A function of up to this many instructions, counting the copies within it, is analysed once for each call. That
    /// takes in wrappers of MPI and of <c>malloc</c>, and bounds the growth of the program by this factor.
    /// </summary>
    public const int CopiedInstructions = 80;

    /// <summary>
    /// Fields told apart in an object without a declared type. Pointer arithmetic could add them for ever.
    /// </summary>
    public const int CellsPerObject = 512;

    /// <summary>Up to this size a set of pointers is searched as a list, which is smaller than a hash table.</summary>
    public const int ListedPointers = 8;

    /// <summary>The inputs that one value may depend on before it counts as unknown. Joins cost as much.</summary>
    public const int InputsPerValue = 768;

    /// <summary>Operators in an exact value: enough for a tag, a root or a test of the rank.</summary>
    public const int FormulaOperators = 6;

    /// <summary>Operators in the tests of flags that lead to a call. Each caller goes through them all.</summary>
    public const int GuardOperators = 24;

    /// <summary>Tests of inputs that are remembered on one path. Each join compares them.</summary>
    public const int TestsPerPath = 8;

    /// <summary>
    /// Assignments shown between the source of a difference and its use. More would bury the finding.
    /// </summary>
    public const int TrailSteps = 6;

    /// <summary>Collective calls in a row that are compared between the arms of a branch.</summary>
    public const int SequenceLength = 32;

    /// <summary>Forms in which one requirement reaches one function. Each chain of calls could give another.</summary>
    public const int FormsPerRequirement = 24;

    /// <summary>Communicators told apart among the collectives below one function.</summary>
    public const int CommunicatorsPerFunction = 96;

    /// <summary>
    /// Tags that differ by no more than this may still meet, when they rest on a counter or a rank that differs between
    /// the two ends.
    /// </summary>
    public const int TagDrift = 64;

    /// <summary>Variables that are followed into a buffer and out of it. Each write looks through them all.</summary>
    public const int PackedVariables = 256;

    /// <summary>Pointers followed from a parameter to name an input in a contract.</summary>
    public const int NamedPointers = 3;

    /// <summary>
    /// Steps that any program may take. Public programs of up to 79,000 lines need less than a tenth.
    /// </summary>
    public const long BaseSteps = 100_000_000;

    /// <summary>
    /// Up to this many instructions, arrays on the heap are followed even after something unknown is stored there, and
    /// open checks get a second look. At twice the size, that was measured to cost ten times the steps.
    /// </summary>
    public const long ThoroughInstructions = 20_000;

    /// <summary>The steps after which a smaller program is treated as a large one: about two seconds.</summary>
    public const long ThoroughSteps = 4_000_000;

    /// <summary>Further steps for each instruction, so that size alone never ends the analysis.</summary>
    public const long StepsPerInstruction = 500;
}
