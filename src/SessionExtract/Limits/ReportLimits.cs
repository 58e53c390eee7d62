namespace SessionExtract.Limits;

/// <summary>The limits of the command line, and how much each format shows.</summary>
internal static class ReportLimits
{
    /// <summary>Long enough for most programs, and short enough that a first try does not seem to hang.</summary>
    public const double DefaultTimeoutSeconds = 60;

    /// <summary>How long cancelled work may take to report what it knows. A native call may never return.</summary>
    public const int CancelGraceMilliseconds = 3000;

    /// <summary>Short enough that Ctrl-C seems to act at once.</summary>
    public const int CancelPollMilliseconds = 100;

    /// <summary>
    /// Hints and protocols are far smaller; this stops a device such as /dev/zero from filling memory.
    /// </summary>
    public const int TextFileBytes = 64 << 20;

    /// <summary>A response file that is read more often than this includes itself.</summary>
    public const int ResponseFileExpansions = 16;

    /// <summary>
    /// The progress line must fit a terminal of 80 columns, since a line that wraps cannot be erased.
    /// </summary>
    public const int ProgressLetters = 70;

    /// <summary>A run that ends sooner needs no progress line, which would only flicker.</summary>
    public const int ProgressDelayMilliseconds = 700;

    /// <summary>Often enough for the count of seconds to move evenly.</summary>
    public const int ProgressPeriodMilliseconds = 200;

    /// <summary>A quoted line is cut here, as generated code can have megabytes on one line.</summary>
    public const int ExcerptLetters = 160;

    /// <summary>Half of a cut line comes before the place that it is quoted for.</summary>
    public const int ExcerptLettersBefore = 80;

    /// <summary>More findings than this are no longer read on a terminal.</summary>
    public const int FindingsInText = 50;

    /// <summary>Enough open checks to show their kind, and too few to bury the summary.</summary>
    public const int OpenChecksInText = 5;

    /// <summary>With more calls a finding would not fit one screen.</summary>
    public const int CallsInText = 12;

    /// <summary>The innermost calls explain a finding; a longer chain would push it off the screen.</summary>
    public const int CallersShown = 16;

    /// <summary>More steps than this at one call are a loop, of which the first and last say enough.</summary>
    public const int StepsAtOnePlace = 6;

    /// <summary>The start of a long run shows its inputs.</summary>
    public const int OpeningSteps = 4;

    /// <summary>The end of a long run is nearest to the fault, so more of it is shown.</summary>
    public const int ClosingSteps = 10;

    /// <summary>The summary has to stay one line.</summary>
    public const int FiniteRangesInSummary = 10;

    /// <summary>Each endless range takes a phrase of the one-line summary.</summary>
    public const int EndlessRangesInSummary = 4;

    /// <summary>Ranges are taken apart into single counts only while that is cheap and can be read.</summary>
    public const int CountsSpelledOut = 64;

    /// <summary>Enough lines around a call to show the condition or loop that it is in.</summary>
    public const int ListingContextLines = 4;

    /// <summary>Keeps the page small when generated code has very long lines.</summary>
    public const int ListingLetters = 400;

    /// <summary>With more cells to a side, each would be under two pixels wide.</summary>
    public const int MatrixCells = 128;

    /// <summary>More rank numbers along a side would overlap.</summary>
    public const int MatrixLabels = 16;

    /// <summary>With the edges and the asked count, these fill one row of the page.</summary>
    public const int StripFirstCounts = 24;

    /// <summary>The larger counts at which an answer changes, as far as the row has room.</summary>
    public const int StripEdges = 4;

    /// <summary>
    /// Few calls are longer; and it ends the search for a parenthesis that a macro or a string hides.
    /// </summary>
    public const int FingerprintLines = 40;

    /// <summary>GitHub refuses a result with more than 1,000 places, and shows only 100.</summary>
    public const int SarifLocations = 100;

    /// <summary>GitHub refuses a result with more than 10,000 steps, and shows only 1,000.</summary>
    public const int SarifSteps = 1000;

    /// <summary>As many links as Linux follows in one path before it reports a loop.</summary>
    public const int SymbolicLinks = 40;

    /// <summary>A pattern is tested count by count, so its ranges must start early.</summary>
    public const int PatternStart = 1 << 16;
}
