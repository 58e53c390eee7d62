// The datatype depends on an argument, and then on the pass of a loop.
// options: -n 3
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    void *cell = calloc(1, 8);
    MPI_Bcast(cell, 1, argc > 1 ? MPI_FLOAT : MPI_DOUBLE, 0, MPI_COMM_WORLD);
    for (int pass = 0; pass < 60; pass++)
        MPI_Bcast(cell, 1, pass < 40 ? MPI_INT : MPI_LONG, 0, MPI_COMM_WORLD);
    free(cell);
    MPI_Finalize();
    return 0;
}
