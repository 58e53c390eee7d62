// The input must hold the shares of all ranks, but has room for one.
// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int size;
    double all[8] = {0}, mine[8];
    MPI_Init(&argc, &argv);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int *counts = malloc(size * sizeof(int));
    for (int p = 0; p < size; p++)
        counts[p] = 8;
    MPI_Reduce_scatter(all, mine, counts, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD); // expect: buffer-overflow
    MPI_Finalize();
    return 0;
}
