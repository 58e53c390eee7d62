using SessionExtract.Findings;

namespace SessionExtract.Cli;

internal static class ExitCode
{
    public const int Success = 0;
    public const int Fault = 1;
    public const int BadInput = 2;
    public const int Undecided = 3;
    public const int InternalError = 4;

    public static int Of(Verdict verdict) =>
        verdict switch
        {
            Verdict.Verified or Verdict.Bounded => Success,
            Verdict.Error => Fault,
            _ => Undecided,
        };
}
