// options: -n 3
// verdict: verified|bounded|inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int *m, none = -1, old;
    MPI_Win w;
    MPI_Win_allocate(2 * sizeof(int), sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &m, &w);
    m[0] = -1;
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Win_lock_all(0, w);
    MPI_Compare_and_swap(&rank, &none, &old, MPI_INT, 0, 0, w);
    MPI_Win_flush(0, w);
    if (old == -1) MPI_Put(&rank, 1, MPI_INT, 0, 1, 1, MPI_INT, w); // expect: rma-race
    MPI_Win_unlock_all(w);
    MPI_Win_free(&w);
    MPI_Finalize();
    return 0;
}
