using System.Text;
using System.Text.RegularExpressions;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Ir;
using SessionExtract.Reports;
using SessionExtract.Tests.Corpus;

namespace SessionExtract.Tests.Reports;

public sealed class TextReportTests
{
    [Fact]
    public void ShowsCallsCallersStepsAndTheWayToReachIt() =>
        Assert.Equal(
            """
            swap.c:3:5: error: receives wait on each other [deadlock]
                3 |     MPI_Recv(in, 1, MPI_INT, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
                  |     ^~~~~~~~
            swap.c:3:5: note: rank 0 waits for a message from rank 1 (tag 0, MPI_COMM_WORLD)
            swap.c:3:5: note: rank 1 waits for a message from rank 0 (tag 0, MPI_COMM_WORLD)
            swap.c:9:5: note: 'swap' is called from here
            swap.c:10:5: note: ranks 2..99 wait for ranks 0..1
               10 |     MPI_Barrier(MPI_COMM_WORLD);
                  |     ^~~~~~~~~~~
            swap.c:7:5: note: step 1: argc is 2
            note: step 2: rank 3 buffers its send
            note: to reach it: mpiexec -n 100 ./swap 'it'\''s' ''  # if the run takes those steps
            help: check the peers and tags of the blocked calls, and that one of them can go first

            error for N = 100; simulated without error for N = 1; faulty for N = 2..20, 100; the program refuses N = 21

            """,
            TextReport.Render(Samples.Deadlock with { Arguments = ["it's", ""] })
        );

    [Fact]
    public void ManyStepsAtOnePlaceShowTheFirstAndTheLast() =>
        Assert.Equal(
            ["step 1: 1", "steps 2..98: more of the kind", "step 99: 99"],
            RunLine
                .Abridge([.. Enumerable.Range(1, 99).Select(n => new RunStep($"{n}", SourceSpan.None))])
                .Select(steps => $"{steps.Label}: {steps.Text}")
        );

    [Fact]
    public void ColourAddsNothingButColour()
    {
        string coloured = TextReport.Render(Samples.Deadlock, colour: true);

        Assert.Contains("\e[1;31merror:", coloured, StringComparison.Ordinal);
        Assert.Equal(TextReport.Render(Samples.Deadlock), Regex.Replace(coloured, "\e\\[[0-9;]*m", ""));
    }

    [Fact]
    public void SourceTextCannotSteerTheTerminal() => Assert.DoesNotContain('\e', TextReport.Render(Samples.Awkward));

    [Theory]
    [InlineData(nameof(FindingCode.Deadlock), true, 4, "error")]
    [InlineData(nameof(FindingCode.Deadlock), false, 4, "warning")]
    [InlineData(nameof(FindingCode.Deadlock), true, 3, "warning")]
    [InlineData(nameof(FindingCode.ResourceLeak), true, 4, "warning")]
    [InlineData(nameof(FindingCode.Unsupported), true, 4, "warning")]
    public void OnlyACertainFaultAtTheCountAskedIsAnError(string code, bool certain, int n, string severity)
    {
        Finding finding = Samples.FindingAt(Enum.Parse<FindingCode>(code), 3, n) with { Certain = certain };

        Assert.Equal(severity, Samples.Of(new Report(4, Verdict.Error, [finding], SizeSets.Unknown)).Severity(finding));
    }

    [Theory]
    [InlineData("\tf(x);", 2, "        f(x);", 8)]
    [InlineData("/* é */ f(x);", 9, "/* é */ f(x);", 8)]
    [InlineData("/* 行 😀 */ f(x);\r\n", 11, "/* 行 😀 */ f(x);", 12)]
    public void TheCaretStandsUnderTheCall(string line, int column, string shown, int start) =>
        Assert.Equal(
            new Excerpt(shown, start, 1),
            Excerpt.Of(new SourceSpan("a.c", 1, column, 1), new Sources(_ => line))
        );

    [Fact]
    public void ALongLineIsCutAroundTheCall()
    {
        string padding = new(';', 5000);
        Excerpt excerpt = Excerpt.Of(new SourceSpan("a.c", 1, 5001, 4), new Sources(_ => $"{padding}call{padding}"))!;

        Assert.Equal("call", excerpt.Text.Substring(excerpt.Start, excerpt.Width));
        Assert.InRange(excerpt.Text.Length, 1, 200);
    }

    [Fact]
    public void DecodesFilesAsEditorsSaveThem() =>
        Assert.All([Encoding.UTF8, new UTF8Encoding(false), Encoding.Latin1, Encoding.Unicode], encoding =>
            Assert.Equal("café", Paths.Decode([.. encoding.Preamble, .. encoding.GetBytes("café")]))
        );

    [Theory]
    [InlineData("1..", "every N")]
    [InlineData("2.. step 2", "every even N")]
    [InlineData("1, 4.. step 2", "N = 1 and every even N >= 4")]
    [InlineData("3.. step 2", "every odd N >= 3")]
    [InlineData("4.. step 4", "every N with N % 4 = 0")]
    [InlineData("100, 1..5, 8..9, 12..20 step 2", "N = 1..5, 8, 9, 12..20 in steps of 2, 100")]
    [InlineData("2, 3..11 step 4, 5, 6..10 step 2", "N = 2, 3, 5..8, 10, 11")]
    [InlineData("1.. step 2, 2.. step 4", "every N with N % 4 != 0")]
    [InlineData("24, 3.. step 2, 10.. step 4", "N = 24, every odd N >= 3 and every N >= 10 with N % 4 = 2")]
    public void DescribesCountsInWords(string ranges, string words) =>
        Assert.Equal(words, SizeWords.Describe([.. new StatedSizes(ranges).Ranges]));
}
