#include <mpi.h>

void solve(MPI_Comm comm);

int main(int argc, char **argv)
{
    int rank, size, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Bcast(&value, 1, MPI_INT, 0, MPI_COMM_WORLD);
    solve(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
