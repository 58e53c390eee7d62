// options: -n 2
// verdict: error
// Only rank 0 leaves, and only for a number that nobody means.
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, steps = atoi(argv[1]);
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (steps >= 0 || rank != 0)
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
