using SessionExtract.Findings;

namespace SessionExtract.Checks.Rules;

/// <summary>Replaying a protocol on the sample runs finds it.</summary>
internal static class ProtocolMismatchRule
{
    private const FindingCode Code = FindingCode.ProtocolMismatch;

    public static Rule Definition { get; } =
        new(
            Code,
            "protocol-mismatch",
            Title: "the program departs from the protocol of '--against'",
            Help: "correct the program or, if the change is meant, extract the protocol again"
        );
}
