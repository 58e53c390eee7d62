// The fault needs a third pass, so an argument of at least 4.
// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int limit = atoi(argv[1]);
    for (int width = 1; width <= limit; width *= 2)
        if (width != 4 || rank != 0)
            MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
