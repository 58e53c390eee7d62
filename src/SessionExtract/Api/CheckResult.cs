using SessionExtract.Reports;

namespace SessionExtract.Api;

/// <summary>What <see cref="MpiChecker.Check"/> found.</summary>
public sealed class CheckResult
{
    private readonly Presentation _presentation;

    internal CheckResult(Presentation presentation) => _presentation = presentation;

    /// <summary>
    /// One of <c>verified</c>, <c>bounded</c>, <c>error</c>, <c>inconclusive</c> and <c>rejected</c>.
    /// </summary>
    public string Verdict => _presentation.VerdictName;

    /// <summary>The Pabble protocol, or null if the communication does not complete.</summary>
    public string? Protocol => _presentation.Report.Protocol?.Text;

    /// <summary>The whole report, as <c>--format json</c> prints it.</summary>
    /// <returns>A JSON object that follows the published schema.</returns>
    public string ToJson() => JsonReport.Render(_presentation);

    /// <summary>The findings and the summary, as a terminal shows them.</summary>
    /// <returns>Lines without colour.</returns>
    public override string ToString() => TextReport.Render(_presentation);
}
