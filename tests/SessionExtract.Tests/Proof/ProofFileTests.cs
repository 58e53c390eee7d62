using System.Collections.Immutable;
using System.Diagnostics;
using SessionExtract.Engine.States;
using SessionExtract.Findings;
using SessionExtract.FrontEnd;
using SessionExtract.Pipeline;
using SessionExtract.Proof;
using SessionExtract.Solver;
using SessionExtract.Terms;

namespace SessionExtract.Tests.Proof;

public sealed class ProofFileTests
{
    [Theory]
    [InlineData("basics/ring_nonblocking.c")]
    [InlineData("basics/matches_by_chance.c")]
    [InlineData("sizes/ring_by_parity.c")]
    [InlineData("sizes/tree_sum.c")]
    [InlineData("sizes/square_grid.c")]
    [InlineData("proofs/halo_on_any_grid.c")]
    public void EachFileHasNoModelByItself(string program)
    {
        using var store = TermStore.Open();
        Generalisation result = Generaliser.Run(Load(program), 100, wantsProofFiles: true);

        Assert.True(result.ProofFiles.Length > 1);
        foreach (ProofFile file in result.ProofFiles)
        {
            using var z3 = new Z3Session();
            Assert.Equal((file.Name, "unsat"), (file.Name, z3.Run(file.Text).Trim()));
        }
    }

    [ExternalFact]
    public void AStockSolverConfirmsTheFilesOfEveryMechanism()
    {
        foreach (string program in Directory.GetFiles(Path.Combine(Repository.Root, "corpus", "proofs"), "*.c").Order())
        {
            using var store = TermStore.Open();
            ImmutableArray<ProofFile> files = Generaliser.Run(Load(program), 4, wantsProofFiles: true).ProofFiles;
            string script = Path.GetTempFileName();
            File.WriteAllText(script, string.Concat(files.Select(file => $"{file.Text}\n(reset)\n")));
            using Process z3 = Process.Start(
                new ProcessStartInfo("z3", ["-smt2", script]) { RedirectStandardOutput = true }
            )!;
            string[] answers = z3.StandardOutput.ReadToEnd().Split('\n', StringSplitOptions.RemoveEmptyEntries);
            File.Delete(script);

            Assert.Equal(
                files.Select(file => (program, file.Name, "unsat")),
                files.Zip(answers, (file, answer) => (program, file.Name, answer))
            );
        }
    }

    [Fact]
    public void SimulationAloneWritesNoFiles()
    {
        using var store = TermStore.Open();
        Generalisation result = Generaliser.Run(
            Load("proofs/gather_takes_a_later_message.c"),
            2,
            wantsProofFiles: true
        );

        Assert.False(result.Sizes.Proved);
        Assert.Empty(result.ProofFiles);
    }

    [Fact]
    public void AProvedCountIsNotSimulated()
    {
        using var store = TermStore.Open();
        TreeCache subject = Load("sizes/partners.c");
        Generalisation result = Generaliser.Run(subject, 1_000_000, wantsProofFiles: false);

        Assert.Equal([new SizeRange(2, null, 2)], result.Sizes.Safe.ToArray());
        Assert.Null(subject.Known(1_000_000));
    }

    private static TreeCache Load(string program) =>
        new(CFrontEnd.LoadText(File.ReadAllText(Path.Combine(Repository.Root, "corpus", program))), new Question());
}
