// options: -n 2
// verdict: error
/* MPI 4.0, 12.3.4: MPI_Compare_and_swap takes integer, logical and byte types only. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double cell = 0, wanted = 1, expected = 0, old;
    MPI_Win win;
    MPI_Win_create(&cell, sizeof cell, sizeof cell, MPI_INFO_NULL, MPI_COMM_WORLD, &win);
    MPI_Win_fence(0, win);
    MPI_Compare_and_swap(&wanted, &expected, &old, MPI_DOUBLE, 0, 0, win); // expect: invalid-argument
    MPI_Win_fence(0, win);
    MPI_Win_free(&win);
    MPI_Finalize();
    return 0;
}
