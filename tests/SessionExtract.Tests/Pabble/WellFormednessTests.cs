using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Pabble.Skeletons;

namespace SessionExtract.Tests.Pabble;

public sealed class WellFormednessTests
{
    public static TheoryData<string> Texts => [.. Samples.All];

    [Theory]
    [MemberData(nameof(Texts))]
    public void RingsMeshesAndTheRestAreWellFormed(string text) =>
        Assert.Empty(WellFormedness.Check(Samples.Read(text)));

    [Theory]
    [InlineData("foreach (k:0..N/2-1) { A() from Rank[k+k] to Rank[k+k+1]; }")]
    [InlineData("foreach (k:0..N-1) { A() from Rank[k] to Rank[(k+1)%N]; }")]
    [InlineData("foreach (k:17..0) { A() from Rank[k] to Rank[N]; }")]
    [InlineData("A() from Rank[i:5..N-2] to Rank[i+1];")]
    [InlineData("choice at Rank[0] { A() from Rank[0] to Rank[1]; } or { A() from Rank[1] to Rank[0]; } or { }")]
    public void WhatStaysInRangeIsAccepted(string body) => Assert.Empty(WellFormedness.Check(Samples.WithBody(body)));

    [Theory]
    [InlineData(
        "A() from Rank[0] to Rank[2];",
        "3:21: error: 'Rank[2]' is out of range when N = 2: Rank[2] is not in Rank[0..1]"
    )]
    [InlineData(
        "A() from Rank[i:0..N-1] to Rank[i+1];",
        "3:28: error: 'Rank[i+1]' is out of range when N = 2, i = 1: Rank[2] is not in Rank[0..1]"
    )]
    [InlineData("A() from Rank[0] to Rank[1-N/4096];", "when N = 8192: Rank[-1] is not in Rank[0..8191]")]
    [InlineData(
        "foreach (k:0..(N-1)/2) { A() from Rank[k+k] to Rank[k+k+1]; }",
        "when N = 3, k = 1: Rank[3] is not in Rank[0..2]"
    )]
    [InlineData("foreach (k:0..N-1) { A() from Rank[k] to Rank[(k-1)%N]; }", "when N = 2, k = 0: Rank[-1] is not in")]
    [InlineData(
        "foreach (d:0..N-2) { A() from Rank[0] to Rank[1<<d]; }",
        "'1<<d' shifts by 63 bits when N = 65, d = 63"
    )]
    [InlineData("foreach (k:0..9/(N-7)) { }", "3:1: error: '9/(N-7)' divides by zero when N = 7")]
    [InlineData("A() from Rank[0] to Rank[j];", "3:21: error: 'j' is unbound")]
    [InlineData("A() from Rank[i:0..0] to Rank[i]; A() from Rank[i] to Rank[0];", "3:44: error: 'i' is unbound")]
    [InlineData(
        "A() from Rank[0][1] to Rank[1];",
        "3:10: error: 'Rank[0][1]' has 2 dimensions, but 'Rank[0..N-1]' has 1"
    )]
    [InlineData("A() from Rank to Rank[1];", "'Rank' has 0 dimensions")]
    [InlineData("A() from Rank[0] to Worker[1];", "there is no role or group 'Worker'")]
    [InlineData("A() from Rank[0] to Rank[i:0..1];", "only a sender can bind")]
    [InlineData("Bcast(int) from Rank[0..1] to __All;", "the root must be one participant")]
    [InlineData("foreach (N:0..1) { }", "'N' is already bound")]
    [InlineData("choice at Rank[0..1] { }", "one participant must choose")]
    [InlineData("rec L { } continue L;", "there is no 'rec L'")]
    [InlineData("rec L { continue L; A() from Rank[0] to Rank[1]; }", "nothing after 'continue'")]
    [InlineData("choice at Rank[0] { } or { }", "branches 1 and 2 cannot be told apart: both are empty")]
    [InlineData(
        "choice at Rank[0] { A() from Rank[0] to Rank[1]; B() from Rank[0] to Rank[1]; } "
            + "or { A() from Rank[0] to Rank[1]; }",
        "3:86: error: branches 1 and 2 cannot be told apart: both start with 'A() from Rank[0] to Rank[1]'"
    )]
    [InlineData(
        "choice at Rank[0] { A() from Rank[0] to Rank[1]; } or { A() from Rank[0] to Rank[N-1]; }",
        "cannot be told apart when N = 2"
    )]
    [InlineData(
        "choice at Rank[0] { A() from Rank[i:0..N-2] to Rank[i+1]; } or { A() from Rank[j:0..N-2] to Rank[1+j]; }",
        "cannot be told apart"
    )]
    public void AFaultIsReportedOnceWithValues(string body, string expected) =>
        Assert.Contains(expected, Assert.Single(WellFormedness.Check(Samples.WithBody(body))).Describe("p.scr"));

    [Fact]
    public void AMeshThatMustBeSquareIsRejectedWithBothSides()
    {
        Protocol transpose = Samples.WithBody(
            "A() from P[r:1..R][c:1..C] to P[c][r];",
            "const R = 2..9; const C = 2..max;",
            "role P[1..R][1..C]"
        );

        Assert.Equal(
            "'P[c][r]' is out of range when R = 2, C = 3, r = 1, c = 3: P[3][1] is not in P[1..2][1..3]",
            Assert.Single(WellFormedness.Check(transpose)).Message
        );
    }

    [Fact]
    public void AGroupMustFitItsRole() =>
        Assert.Contains(
            "'Rank[2..3]' is out of range when N = 3, index = 3",
            Assert
                .Single(
                    WellFormedness.Check(
                        Samples.WithBody("", "const N = 3..9;", "role Rank[0..N-1], group G = {Rank[2..3]}")
                    )
                )
                .Message
        );

    [Fact]
    public void EveryToolAnswersOrRefusesADamagedProtocol()
    {
        Func<Protocol, object>[] tools =
        [
            protocol => WellFormedness.Check(protocol),
            protocol => Projection.Project(protocol, protocol.Roles[^1].Name, [1]),
            SkeletonWriter.Write,
            ParTypesWriter.Write,
            RankBase.FromOne,
        ];
        var random = new Random(3);
        int answers = 0;
        for (int round = 0; round < 300; round++)
        {
            string sample = Samples.All[random.Next(Samples.All.Count)];
            string text = round % 2 == 0 ? Samples.Damage(sample, random) : Samples.SwapWord(sample, random);
            Exception? failure = Record.Exception(() => tools[round % tools.Length](Samples.Read(text)));
            Assert.True(failure is null or InputException, $"{text}\n{failure}");
            answers += failure is null ? 1 : 0;
        }

        Assert.InRange(answers, 30, 270);
    }
}
