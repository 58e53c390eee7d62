using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Pabble;

namespace SessionExtract.Tests.Pabble;

public sealed class ProtocolReaderTests
{
    public static TheoryData<string> Texts => [.. Samples.All];

    [Theory]
    [MemberData(nameof(Texts))]
    public void PrintingWhatWasReadGivesTheSameText(string text)
    {
        Assert.Equal(text, Samples.Read(text).ToString());
        Assert.Equal(
            text,
            Samples.Read("\uFEFF" + text.Replace("\n", "\r\n").Replace("  ", "\t").TrimEnd()).ToString()
        );
        Assert.Equal(text, Samples.Read(text.Replace('\n', '\r')).ToString());
    }

    [Fact]
    public void ARemarkCarriesLengthAndBinding()
    {
        var broadcast = (MessageStatement)Samples.Read(Samples.Ring).Body.Statements[0];

        Assert.Equal(("ring.c:9", "1", "laps"), (broadcast.Remark, broadcast.Length?.ToString(), broadcast.Sets));
        Assert.Equal(new TextPosition(9, 3), broadcast.Position);
    }

    [Fact]
    public void PublishedSpellingsBecomeOurs()
    {
        Protocol protocol = Samples.Read(
            """
            /** Old
             * style */
            package a.b
            import int;
            const N = 1..inf
            global protocol P(role M, role W[1..N]) {
              (x:int[N]) from M to All;
              Solve() from __self to __self;
              allreduce MPI_SUM(int);
              Both(int, double[2]) from W[1] to M;  /* sets a+b */
            }
            """
        );

        Assert.Equal(
            """
            // Old
            // style
            module a.b;

            const N = 1..max;

            global protocol P(role M, role W[1..N]) {
              (int) from M to __All;  // length N
              // Solve()
              Allreduce_MPI_SUM(int) from __All to __All;
              Both(int, double[2]) from W[1] to M;  // sets a+b
            }

            """,
            protocol.ToString()
        );
    }

    [Theory]
    [InlineData("A() from Rank[0] to Rank[1]\nB() from Rank[0] to Rank[1];", "3:28: error: expected ';' after ']'")]
    [InlineData("A() from Rank[0] Rank[1];", "3:18: error: expected 'to', found 'Rank'")]
    [InlineData("A() from Rank[0^1] to Rank[1];", "3:16: error: '^' has no meaning in Pabble")]
    [InlineData("A() from Rank[-1] to Rank[1];", "3:15: error: Pabble has no unary minus: subtract from 0")]
    [InlineData("foreach (max:0..1) { }", "3:10: error: expected a counter, found the keyword 'max'")]
    [InlineData("foreach (i:0..99999999999999999999) { }", "3:15: error: this number is too large")]
    [InlineData("/* open", "3:1: error: this comment is never closed")]
    [InlineData("rec L {", "5:1: error: expected a statement, found the end of the file")]
    public void AnErrorHasLineAndColumn(string body, string expected) =>
        Assert.Equal("p.scr:" + expected, Assert.Throws<InputException>(() => Samples.WithBody(body)).Message);

    [Theory]
    [InlineData("", "rec L {", "nest at most")]
    [InlineData("foreach (i:0..", "(", "nest at most")]
    [InlineData("foreach (i:0..", "1+", "operators")]
    [InlineData("A() from Rank", "[0]", "nest at most")]
    public void HugeInputIsRefused(string start, string repeated, string expected) =>
        Assert.Contains(
            expected,
            Assert
                .Throws<InputException>(() =>
                    Samples.WithBody(start + string.Concat(Enumerable.Repeat(repeated, 100_000)))
                )
                .Message
        );

    [Fact]
    public void DamagedTextIsRefusedOrRoundTrips()
    {
        var random = new Random(1);
        int accepted = 0;
        for (int round = 0; round < 3000; round++)
        {
            string text = Samples.Damage(Samples.All[random.Next(Samples.All.Count)], random);
            string printed;
            try
            {
                printed = Samples.Read(text).ToString();
            }
            catch (InputException error)
            {
                Assert.Matches(@"^p\.scr:\d+:\d+: error: ", error.Message);
                continue;
            }

            accepted++;
            Assert.Equal(printed, Samples.Read(printed).ToString());
        }

        Assert.InRange(accepted, 100, 2900);
    }

    [Theory]
    [InlineData("grid->max", "grid_max")]
    [InlineData("unsigned long", "unsigned_long")]
    [InlineData("max", "max_")]
    [InlineData("2d-heat", "_2d_heat")]
    [InlineData("__self", "self")]
    [InlineData("größe", "gr_e")]
    [InlineData("→", "x")]
    public void AnyNameBecomesAnIdentifier(string name, string expected) =>
        Assert.Equal(expected, Spelling.Identifier(name));

    [Fact]
    public void ACommentCannotAddAStatement()
    {
        Protocol protocol = Samples.WithBody("") with
        {
            Body = new Block([]) { Remark = "a\nA() from Rank[0] to Rank[1];\r" },
        };

        Assert.Empty(Samples.Read(protocol.ToString()).Body.Statements);
    }
}
