using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.Pabble;

namespace SessionExtract.Tests.Pabble;

public sealed class ParTypesWriterTests
{
    [Fact]
    public void ABroadcastBindsTheCountOfALoop() =>
        Assert.Equal(
            """
            // A token goes round.
            protocol ring p: {x: integer | x >= 2} {
              val n: natural
              broadcast 0 laps: natural  // ring.c:9
              foreach lap: 0 .. laps-1 {
                foreach i: 0 .. p-2 {
                  message i, i+1 integer[n+2]  // ring.c:12
                }
                message p-1, 0 integer[n+2]  // ring.c:12
              }
              reduce 0 sum float[]
            }

            """,
            ParTypesWriter.Write(Samples.Read(Samples.Ring))
        );

    [Theory]
    [InlineData("Scatter(float) from Rank[0] to __All;  // length 4", "scatter 0 float[4*p]")]
    [InlineData("Allreduce_MPI_MAX(double) from __All to __All;  // length 1", "allreduce max float")]
    [InlineData("A() from Rank[i:1..N-1] to Rank[i-1];", "foreach i: 0 .. p-2 { message p-i-1, p-i-2 integer[0] }")]
    [InlineData(
        "foreach (p:0..0) { A(int) from Rank[p] to Rank[N-1]; }",
        "foreach my_p: 0 .. 0 { message my_p, p-1 integer[] }"
    )]
    [InlineData(
        "foreach (t:1..3) { Bcast(int) from Rank[0] to __All;  // sets n\n"
            + " A(float) from Rank[0] to Rank[1];  // length n\n }",
        "foreach t: 1 .. 3 { broadcast 0 n: natural message 0, 1 float[n] }"
    )]
    [InlineData(
        "A(float) from Rank[0] to Rank[1];  // length n\n Bcast(int) from Rank[0] to __All;  // length 1, sets n",
        "val n: natural message 0, 1 float[n] broadcast 0 integer"
    )]
    [InlineData(
        "choice at Rank[0] { A() from Rank[0] to Rank[1]; } or { }",
        "val branch: {x: integer | x >= 0 and x <= 1} branch = 0 ? { message 0, 1 integer[0] } : { skip }"
    )]
    [InlineData(
        "rec L { A() from Rank[0] to Rank[1]; choice at Rank[0] { } or { B() from Rank[1] to Rank[0]; continue L; } }",
        "message 0, 1 integer[0] loop { message 1, 0 integer[0] message 0, 1 integer[0] }"
    )]
    public void StatementsAreTranslated(string body, string expected) =>
        Assert.Equal(
            $"protocol q p: {{x: integer | x >= 2}} {{ {expected} }}",
            OneLine(Samples.WithBody(body) with { Name = "q" })
        );

    [Theory]
    [InlineData("const N = 4;", "role Rank[0..N-1]", "p: {x: integer | x = 4} { skip")]
    [InlineData("const K = 1..max;", "role Rank[0..K+K-1]", "p: {x: integer | x >= 2 and x % 2 = 0} { skip")]
    [InlineData("const W = 1..7;", "role M, role Worker[1..W]", "p: {x: integer | x >= 2 and x <= 8} { skip")]
    [InlineData(
        "const R = 1..max; const C = 2..max;",
        "role P[1..R][1..C]",
        "val R: positive val C: {x: integer | x >= 2 and R*x = p}"
    )]
    public void TheRolesGiveTheNumberOfProcesses(string constants, string members, string expected) =>
        Assert.Contains(expected, OneLine(Samples.WithBody("", constants, members)));

    [Theory]
    [InlineData(
        "Barrier() from __All to __All;  // a.c:7",
        "'Barrier() from __All to __All' (a.c:7): it has no MPI_Barrier"
    )]
    [InlineData("Bcast(int) from Rank[0] to G;", "its collectives involve every process")]
    [InlineData("A(Particle) from Rank[0] to Rank[1];", "only integers and floats")]
    [InlineData("Reduce_merge(int) from __All to Rank[0];", "only MPI's own reduction operators")]
    [InlineData("foreach (d:0..0) { A() from Rank[0] to Rank[1<<d]; }", "no powers of two")]
    [InlineData(
        "choice at Rank[0] { Task() from Rank[0] to Rank[1]; } or { Stop() from Rank[0] to Rank[1]; }",
        "it has no tags"
    )]
    public void WhatItCannotExpressIsNamed(string body, string expected) =>
        Assert.Contains(
            expected,
            Assert
                .Throws<InputException>(() =>
                    ParTypesWriter.Write(Samples.WithBody(body, members: "role Rank[0..N-1], group G = {Rank[0]}"))
                )
                .Message
        );

    private static string OneLine(Protocol protocol) =>
        string.Join(
            ' ',
            ParTypesWriter
                .Write(protocol)
                .Split('\n', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
        );
}
