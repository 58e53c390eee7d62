using Xunit.Abstractions;

namespace SessionExtract.Tests.Differential.Data;

/// <summary>Holds what is said of lengths, types and buffers against runs under MPICH and AddressSanitizer.</summary>
public class DataTests(ITestOutputHelper output)
{
    private const int Share = 60;
    private const int Batch = 250;

    [ExternalFact]
    public void NoRunRefutesAVerdict()
    {
        var oracle = new DataOracle();
        foreach (int[] seeds in Seeds.Take(Share).Chunk(Batch))
        {
            oracle.Try(seeds);
        }

        output.WriteLine(string.Join('\n', oracle.Tally.Select(each => $"{each.Value, 6} {each.Key}")));
        Seeds.AssertNone(oracle.Found);
        Assert.Equal(0, oracle.Tally["runs that crashed"]);
        Assert.Contains("runs: Complete", oracle.Tally.Keys);
    }

    [ExternalFact]
    public void TheLayerSeesEachKindOfFault()
    {
        const string Post = "MPI_Isend(a, 3, MPI_INT, 1 - rank, 0, w, &r);";
        const string Take = "MPI_Recv(b, 3, MPI_INT, 1 - rank, 0, w, s); MPI_Wait(&r, s);";
        (string Code, Ending Ending)[] cases =
        [
            ($"{Post} a[3] = a[2]; {Take}", Ending.Complete),
            ($"{Post} a[2] += 0; {Take}", Ending.Race),
            ($"{Post} for (int *p = a; p < a + 3; p++) *p = *p > 1 ? 1 : *p; {Take}", Ending.Race),
            ($"{Post} free(a); {Take}", Ending.Race),
            ("MPI_Irecv(a, 3, MPI_INT, 1 - rank, 0, w, &r); b[0] = a[2];", Ending.Race),
            ($"{Post} MPI_Recv(b, 2, MPI_INT, 1 - rank, 0, w, s);", Ending.Truncated),
            ($"{Post} MPI_Recv(b, 3, MPI_FLOAT, 1 - rank, 0, w, s);", Ending.Mistyped),
            ("MPI_Bcast(a, 5, MPI_INT, 0, w);", Ending.Overflow),
            ("MPI_Allgather(a, 3, MPI_INT, b, 3, MPI_INT, w);", Ending.Overflow),
            ("MPI_Bcast(a, 1 + rank, MPI_INT, 0, w);", Ending.Mismatch),
            ("a[rank + 3] = 0;", Ending.Stray),
        ];
        using var mpi = new GuardedMpi([
            .. cases.Select(each =>
                "int main(int argc, char **argv) { int rank, *a = calloc(4, sizeof *a), b[4]; MPI_Request r;"
                + "MPI_Status *s = MPI_STATUS_IGNORE; MPI_Comm w = MPI_COMM_WORLD; MPI_Comm_rank(w, &rank);"
                + $"{each.Code} return MPI_Finalize(); }}\n"
            ),
        ]);
        Assert.Equal(
            cases.Select(each => each.Ending),
            mpi.Run([.. cases.Select((_, index) => new Job(index, 2, "1"))]).Select(run => run.Ending)
        );
    }
}
