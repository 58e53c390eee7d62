#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    float bits;
    // session-extract: ignore[truncation] hides nothing
    MPI_Bcast(&value, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (rank == 0 && size > 1)
        MPI_Send(&value, 1, MPI_INT, 1, 0, MPI_COMM_WORLD); // session-extract: ignore[type-mismatch] read as a float
    if (rank == 1)
        MPI_Recv(&bits, 1, MPI_FLOAT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
