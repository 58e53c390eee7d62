// options: -n 2
// verdict: error
// The barrier fails for a negative number, and the receive for every other.
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, steps = atoi(argv[1]);
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (steps >= 0 && rank == 1)
        MPI_Recv(&steps, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); // expect: deadlock
    if (steps < 0 && rank == 0)
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
