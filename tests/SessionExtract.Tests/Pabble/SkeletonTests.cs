using SessionExtract.Findings;
using SessionExtract.Pabble;
using SessionExtract.Pabble.Skeletons;
using SessionExtract.Tests.Corpus;

namespace SessionExtract.Tests.Pabble;

public sealed class SkeletonTests : IDisposable
{
    private static readonly int[] s_counts = [3, 4, 2, 5, 6, 7, 8, 1];

    private readonly Scratch _scratch = new();

    /// <summary>
    /// The samples by their modules' names, and the corpus programs that are meant to be free of errors.
    /// </summary>
    public static TheoryData<string> Names =>
        [
            .. Samples.All.Select(text => Samples.Read(text).Module),
            .. CorpusCase.Names.Where(name => CorpusCase.Load(name)["verdict"] == "verified"),
        ];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void TheSkeletonFollowsItsProtocol(string name)
    {
        if (Generate(name) is not { } protocol)
        {
            return;
        }

        int count = Admitted(protocol).DefaultIfEmpty((int)LeastSize(protocol)).First();
        CliResult result = _scratch.Run("skeleton.c", "--against", "p.scr", "-n", $"{count}", "--timeout", "300");

        Assert.True(result.ExitCode == 0, $"{protocol}{result.Error}");
    }

    [ExternalTheory]
    [MemberData(nameof(Names))]
    public void TheSkeletonCompilesAndEndsWithoutBuffering(string name)
    {
        // With more ranks than cores each synchronous send costs a time slice, so a million passes would take hours.
        if (
            Generate(name, text => text.Replace(":0..999999)", ":0..99)", StringComparison.Ordinal)) is not { } protocol
        )
        {
            return;
        }

        Compile("-DMPI_Send=MPI_Ssend");
        Assert.All(Admitted(protocol).Take(2), count => Assert.Equal(new CliResult(0, "", ""), Launch(count)));
    }

    [ExternalFact]
    public void TheSkeletonRefusesWhatTheProtocolDoesNotAdmit()
    {
        Generate("collectives");
        Compile();

        Assert.Contains("the number of processes must be 2*K, with K at least 1", Launch(3).Error);
        Assert.Contains("n must be from 1 to 1000", Launch(2, "1001").Error);
    }

    [Theory]
    [InlineData("MPI_LAND(double) from __All to Rank[0];", "MPI does not define MPI_LAND for 'double'")]
    [InlineData("Data(int) from A to B;", "no MPI collective goes from one group to another")]
    [InlineData(
        "foreach (r:0..N-1) { Bcast(int) from Rank[r] to A; }",
        "the root 'Rank[r]' changes in a loop, so it must belong to 'A'"
    )]
    public void WhatMpiLacksIsRefused(string body, string expected) =>
        Assert.Contains(
            expected,
            Assert
                .Throws<InputException>(() =>
                    SkeletonWriter.Write(
                        Samples.WithBody(body, members: "role Rank[0..N-1], group A = {Rank[0]}, group B = {Rank[1]}")
                    )
                )
                .Message
        );

    private static IEnumerable<int> Admitted(Protocol protocol) =>
        s_counts.Where(count => Instance.OfSize(protocol, count).Any());

    private static long LeastSize(Protocol protocol) =>
        protocol
            .Constants.Aggregate(new Instance(protocol, []), (least, constant) =>
                least.With(constant.Name, constant.Low)
            )
            .Size!.Value;

    /// <summary>
    /// Writes p.scr and skeleton.c; null if the program has no protocol, as with one-sided communication.
    /// </summary>
    private Protocol? Generate(string name, Func<string, string>? edit = null)
    {
        if (
            (
                Samples.All.FirstOrDefault(text => Samples.Read(text).Module == name)
                ?? CorpusCase.Load(name).Result.Report.Protocol?.Text
            )
            is not { } text
        )
        {
            return null;
        }

        text = edit?.Invoke(text) ?? text;
        _scratch.Write("p.scr", text);
        Assert.Equal(new CliResult(0, "", "p.scr is well-formed\n"), _scratch.Run("pabble", "check", "p.scr"));
        Assert.Equal(new CliResult(0, "", ""), _scratch.Run("pabble", "generate", "p.scr", "-o", "skeleton.c"));
        return Samples.Read(text);
    }

    private void Compile(params string[] flags) =>
        Tool.Require(
            _scratch.Root,
            "mpicc",
            ["-std=c11", "-O1", "-Wall", "-Wextra", "-Wpedantic", "-Werror", .. flags, "skeleton.c", "-o", "skeleton"]
        );

    // The limit only ends a run that hangs.
    private CliResult Launch(int count, params string[] arguments) =>
        Tool.Run(_scratch.Root, "timeout", ["300", "mpiexec", "-n", $"{count}", "./skeleton", .. arguments]);
}
