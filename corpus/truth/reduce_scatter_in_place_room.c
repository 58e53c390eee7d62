// options: -n 4
// verdict: error
/* MPI 4.0, 6.10.1: in place, the input is taken from the receive buffer, which must hold all size * count items. */
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int *block = calloc(1000, sizeof(int));
    MPI_Reduce_scatter_block(MPI_IN_PLACE, block, 1000, MPI_INT, MPI_SUM, MPI_COMM_WORLD); // expect: buffer-overflow
    free(block);
    MPI_Finalize();
    return 0;
}
