using SessionExtract.Limits;

namespace SessionExtract.Tests.Summaries;

/// <summary>Libraries and contracts, through the command line.</summary>
public sealed class ContractTests : IDisposable
{
    private const string Header = """
        #include <mpi.h>
        typedef struct { MPI_Comm comm; int rounds; } Solver;
        int relax(Solver *solver, double *values, int count);

        """;

    private const string Library = """
        #include "solver.h"
        int relax(Solver *solver, double *values, int count)
        {
            int done = count == 0;
            for (int i = 0; i < solver->rounds; i++)
                MPI_Barrier(solver->comm);
            MPI_Allreduce(MPI_IN_PLACE, &done, 1, MPI_INT, MPI_MIN, solver->comm);
            return done;
        }
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("MPI_Recv(data, n, type, root, 0, comm, MPI_STATUS_IGNORE);", true)]
    [InlineData("if (rank != 2) MPI_Recv(data, n, type, root, 0, comm, MPI_STATUS_IGNORE);", false)]
    public void ABroadcastByHandNeedsItsRootAndWaitsForIt(string receive, bool isCollective)
    {
        _scratch.Write(
            "spread.c",
            $$"""
            #include <mpi.h>
            void spread(void *data, int n, MPI_Datatype type, int root, MPI_Comm comm)
            {
                int rank, size;
                MPI_Comm_rank(comm, &rank);
                MPI_Comm_size(comm, &size);
                if (rank != root) { {{receive}} }
                else
                    for (int peer = 0; peer < size; peer++)
                        if (peer != root)
                            MPI_Send(data, n, type, peer, 0, comm);
            }
            """
        );
        string[] clauses = [@"\mpi_agree(root)", @"requires 0 <= root < \mpi_comm_size;", "waitsfor root;"];

        string contracts = Run("spread.c", "--format", "contracts").Output;

        Assert.All(clauses, clause => Assert.Equal(isCollective, contracts.Contains(clause, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("3", 0, "verified")]
    [InlineData("rank", 1, "differ in the value of 'solver->rounds'")]
    public void PrintedContractsStandInForTheirLibrary(string rounds, int exitCode, string expected)
    {
        _scratch.Write("solver.h", Header);
        _scratch.Write("solver.c", Library);
        string call = $"Solver s = {{MPI_COMM_WORLD, {rounds}}}; if (relax(&s, 0, rank)) MPI_Barrier(MPI_COMM_WORLD);";
        _scratch.Write("main.c", "#include \"solver.h\"\n" + Programs.Around(call));

        string contracts = Run("solver.c", "--format", "contracts").Output;
        _scratch.Write("contracts.h", contracts);
        CliResult result = Run("main.c", "contracts.h", "-n", "4");

        Assert.Contains(@"requires \mpi_agree(solver->rounds);", contracts, StringComparison.Ordinal);
        Assert.Contains(@"ensures \mpi_agree(\result);", contracts, StringComparison.Ordinal);
        Assert.Contains(expected, result.Error, StringComparison.Ordinal);
        Assert.Equal(exitCode, result.ExitCode);
    }

    [Theory]
    [InlineData(
        @"mpi uses comm; mpi collective(comm): requires \mpi_agree(n * \mpi_sig(t)) && \mpi_agree(ROOT);",
        "bounded"
    )]
    [InlineData(
        "@ \\mpi_collective(comm, COL):\n @ requires \\mpi_agree(n) && \\mpi_agree(t) && root == \\on(0, root);",
        "bounded"
    )]
    [InlineData(
        @"mpi uses comm; mpi collective(comm): requires \mpi_agree(n * \mpi_sig(t));",
        "agree on 'root', which"
    )]
    [InlineData("mpi uses MPI_COMM_WORLD;", "uses 'comm', which its contract does not list")]
    public void AWrittenContractIsHeldAgainstItsFunction(string contract, string expected)
    {
        _scratch.Write(
            "share.c",
            $$"""
            #include <mpi.h>
            #define ROOT (root)
            /*@ {{contract}} */
            void share(void *p, int n, MPI_Datatype t, int root, MPI_Comm comm) { MPI_Bcast(p, n, t, root, comm); }
            """
        );

        Assert.Contains(expected, Run("share.c").Error, StringComparison.Ordinal);
    }

    [Fact]
    public void AFunctionWithMessagesRequiresOnlyWhatTheyDependOn()
    {
        _scratch.Write(
            "shift.c",
            """
            #include <mpi.h>
            void shift(double *data, int n, int rounds, int clears, MPI_Comm comm)
            {
                int rank, size;
                MPI_Comm_rank(comm, &rank);
                MPI_Comm_size(comm, &size);
                int to = (rank + 1) % size, from = (rank + size - 1) % size;
                for (int i = 0; i < rounds; i++)
                    MPI_Sendrecv_replace(data, n, MPI_DOUBLE, to, 0, from, 0, comm, MPI_STATUS_IGNORE);
                if (clears)
                    data[0] = 0;
            }
            """
        );

        string[] lines = Run("shift.c", "--format", "contracts").Output.Split('\n', StringSplitOptions.TrimEntries);

        Assert.Equal(
            [@"requires \mpi_agree(n);", @"requires \mpi_agree(rounds);"],
            lines.Where(line => line.StartsWith("requires", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void AFunctionThatNeedsBufferingIsNotCalledCollective()
    {
        _scratch.Write(
            "ring.c",
            """
            #include <mpi.h>
            void pass_on(int value, MPI_Comm comm)
            {
                int rank, size;
                MPI_Comm_rank(comm, &rank);
                MPI_Comm_size(comm, &size);
                MPI_Send(&value, 1, MPI_INT, (rank + 1) % size, 0, comm);
                MPI_Recv(&value, 1, MPI_INT, (rank + size - 1) % size, 0, comm, MPI_STATUS_IGNORE);
            }
            """
        );

        CliResult result = Run("ring.c", "--format", "contracts");

        Assert.Equal(3, result.ExitCode);
        Assert.Contains("not known to be collective", result.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("", "n, MPI_INT, g->down, 1", true)]
    [InlineData("", "n, MPI_INT, g->down, 2", false)]
    [InlineData("", "n - 1, MPI_INT, g->down, 1", false)]
    [InlineData("if (g->up > 0)", "n, MPI_INT, g->down, 1", false)]
    [InlineData("while (a[0]--)", "n, MPI_INT, g->down, 1", false)]
    public void AShiftIsCollectiveIfNeighboursNameEachOther(string before, string receive, bool isCollective)
    {
        _scratch.Write(
            "halo.c",
            $$"""
            #include <mpi.h>
            struct grid { int up, down; MPI_Comm comm; };
            void halo(struct grid *g, int *a, int *b, int n)
            {
                {{before}} MPI_Sendrecv(a, n, MPI_INT, g->up, 1, b, {{receive}}, g->comm, MPI_STATUS_IGNORE);
            }
            """
        );
        string[] clauses =
        [
            @"requires \mpi_agree(n);",
            @"\mpi_on(g->down, g->up) == \mpi_comm_rank",
            @"\mpi_on(g->up, g->down) == \mpi_comm_rank",
            "waitsfor {i | int i; i != MPI_PROC_NULL && (i == g->down)};",
        ];

        CliResult result = Run("halo.c", "--format", "contracts");

        Assert.Equal(isCollective ? 0 : 3, result.ExitCode);
        Assert.All(clauses, each => Assert.Equal(isCollective, result.Output.Contains(each, StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("comm", "i", true)]
    [InlineData("comm", "MPI_ANY_SOURCE", false)]
    [InlineData("MPI_COMM_WORLD", "i", false)]
    public void AProofForOneCallOnAllRanksDoesNotAlwaysCarryOver(string ranked, string source, bool isCollective)
    {
        _scratch.Write(
            "collect.c",
            $$"""
            #include <mpi.h>
            void collect(MPI_Comm comm)
            {
                int rank, size, x = 0;
                MPI_Comm_rank({{ranked}}, &rank);
                if (MPI_Comm_size(comm, &size))
                    MPI_Abort(MPI_COMM_WORLD, 1);
                if (rank)
                    MPI_Send(&x, 1, MPI_INT, 0, 0, comm);
                else
                    for (int i = 1; i < size; i++)
                        MPI_Recv(&x, 1, MPI_INT, {{source}}, 0, comm, MPI_STATUS_IGNORE);
            }
            """
        );

        CliResult result = Run("collect.c", "--format", "contracts");

        Assert.Equal(isCollective, result.Output.Contains("mpi collective(comm)", StringComparison.Ordinal));
    }

    [Fact]
    public void WhatAgreesOnOneCommunicatorNeedNotOnAnother()
    {
        _scratch.Write(
            "two.c",
            """
            #include <mpi.h>
            int both(MPI_Comm row, MPI_Comm column, int k)
            {
                MPI_Bcast(&k, 1, MPI_INT, 0, row);
                if (k)
                    MPI_Barrier(column);
                return k;
            }
            """
        );

        CliResult result = Run("two.c", "--format", "contracts");

        Assert.Contains(@"requires \mpi_agree(row);", result.Output, StringComparison.Ordinal);
        Assert.DoesNotContain("ensures", result.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("meet", 0, "bounded for any communicator")]
    [InlineData("mete", 2, "'meet'")]
    public void AnEntryIsCheckedInPlaceOfMain(string entry, int exitCode, string expected)
    {
        _scratch.Write("main.c", Programs.Deadlock + "void meet(MPI_Comm comm) { MPI_Barrier(comm); }\n");

        CliResult result = Run("main.c", "--entry", entry);

        Assert.Contains(expected, result.Error, StringComparison.Ordinal);
        Assert.Equal(exitCode, result.ExitCode);
    }

    [Fact]
    public void OfVeryManyFilesTheNeededOnesAreFound()
    {
        string[] files = [.. Enumerable.Range(0, FrontEndLimits.FilesKeptParsed + 1).Select(i => $"f{i}.c")];
        foreach ((int i, string file) in files.Index())
        {
            _scratch.Write(
                file,
                i == 7 ? "int f9(void); int f7(void) { return f9(); }" : $"int f{i}(void) {{ return {i}; }}"
            );
        }

        _scratch.Write("main.c", "int f7(void);\n" + Programs.Around("if (f7() != 9) MPI_Abort(MPI_COMM_WORLD, 1);"));

        CliResult result = Run(["main.c", .. files, "-n", "2"]);

        Assert.Equal(0, result.ExitCode);
        Assert.DoesNotContain("has no body", result.Error, StringComparison.Ordinal);
    }

    private CliResult Run(params string[] words) => Cli.Run(_scratch.Root, words);
}
