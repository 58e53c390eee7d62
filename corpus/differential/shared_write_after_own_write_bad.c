// Only rank 0 marks a cell. That all ranks then clear some cells alike does not make the array equal on all.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    int rank, cells[4] = {0}, steps = atoi(argv[1]);
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int step = 0; step < steps; step++) {
        if (rank == 0)
            cells[step * step % 4] = 1;
        memset(cells, 0, step % 4 * sizeof(int));
    }
    if (cells[0])
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
