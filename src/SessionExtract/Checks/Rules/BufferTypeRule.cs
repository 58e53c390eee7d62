using SessionExtract.Findings;
using SessionExtract.Terms;
using SessionExtract.Trees;

namespace SessionExtract.Checks.Rules;

internal static class BufferTypeRule
{
    private const FindingCode Code = FindingCode.BufferType;

    public static Rule Definition { get; } =
        new(
            Code,
            "buffer-type",
            Title: "the C type of a buffer does not fit the datatype",
            Help: "name the datatype that corresponds to the buffer's C type"
        );

    public static CallCheck Misfit(string function, Term applies, string misfit) =>
        new(Code, applies, $"{{rank}} calls '{function}' with {misfit}");

    public static CallCheck OfOperator(string function, string op, string datatype, int bytes) =>
        new(
            Code,
            Term.True,
            $"{{rank}} calls '{function}' with {datatype}, but the operator {op} works on values of {bytes} bytes"
        );

    public static Fault OfWindow(Leaf call, int rank, string misfit, Leaf window) =>
        new(
            Code,
            $"rank {rank} calls '{call.Function}' with {misfit}",
            call,
            new Involved(window.Site, "the window is made here")
        );
}
