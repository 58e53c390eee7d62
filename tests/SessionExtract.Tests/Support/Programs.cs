namespace SessionExtract.Tests;

/// <summary>Small C programs for tests of what surrounds the analysis.</summary>
internal static class Programs
{
    /// <summary>Statements with a type mismatch, after which the run goes on.</summary>
    public const string Mismatch = """
        if (rank == 0) MPI_Send(&size, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);
        if (rank == 1) MPI_Recv(&(float){0}, 1, MPI_FLOAT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);

        """;

    public static string Clean => Around("MPI_Bcast(&size, 1, MPI_INT, 0, MPI_COMM_WORLD);");

    /// <summary>Faulty only if the macro <c>BUG</c> is defined.</summary>
    public static string Switched => Around("#ifdef BUG\nif (rank == 0)\n#endif\nMPI_Barrier(MPI_COMM_WORLD);");

    public static string Deadlock => Around("MPI_Recv(&size, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);");

    /// <summary>
    /// A whole program, in which the statements can use <c>rank</c>, <c>size</c>, <c>argc</c> and <c>argv</c>.
    /// </summary>
    public static string Around(string statements) =>
        $$"""
            #include <mpi.h>
            #include <stdlib.h>

            int main(int argc, char **argv)
            {
                int rank, size;
                MPI_Init(&argc, &argv);
                MPI_Comm_rank(MPI_COMM_WORLD, &rank);
                MPI_Comm_size(MPI_COMM_WORLD, &size);
                {{statements}}
                MPI_Finalize();
                return 0;
            }

            """;
}
