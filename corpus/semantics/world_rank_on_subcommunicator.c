// options: -n 4
// verdict: error

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    MPI_Comm half;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
    if (rank + 2 < size)
        MPI_Send(&x, 1, MPI_INT, rank + 2, 0, half); // expect: invalid-rank
    if (rank >= 2)
        MPI_Recv(&x, 1, MPI_INT, rank - 2, 0, half, MPI_STATUS_IGNORE);
    MPI_Comm_free(&half);

    MPI_Finalize();
    return 0;
}
