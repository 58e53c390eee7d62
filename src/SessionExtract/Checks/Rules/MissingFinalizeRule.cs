using SessionExtract.Findings;
using SessionExtract.Terms;

namespace SessionExtract.Checks.Rules;

internal static class MissingFinalizeRule
{
    private const FindingCode Code = FindingCode.MissingFinalize;

    public static Rule Definition { get; } =
        new(
            Code,
            "missing-finalize",
            Title: "a rank ends successfully without 'MPI_Finalize'",
            Help: "call 'MPI_Finalize' on every path to a normal exit, or end the job with 'MPI_Abort'"
        );

    /// <summary>Any other status ends the job on purpose.</summary>
    public static CallCheck AtExit(Term status) =>
        new(Code, Term.Equal(status, 0), "{rank} ends with status 0 without calling 'MPI_Finalize'");

    public static CallCheck OfSession() => new(Code, Term.True, "{rank} ends without calling 'MPI_Session_finalize'");
}
