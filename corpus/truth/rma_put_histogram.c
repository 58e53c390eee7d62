// options: -n 3
// verdict: error|inconclusive|bounded
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <math.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int bins[16] = {0};
    MPI_Win w;
    MPI_Win_create(bins, sizeof bins, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &w);
    MPI_Win_fence(0, w);
    for (int i = 0; i < 50; i++) MPI_Put(&rank, 1, MPI_INT, 0, (int)(15.9 * fabs(sin(i + MPI_Wtime()))), 1, MPI_INT, w);
    MPI_Win_fence(0, w);
    MPI_Win_free(&w);
    MPI_Finalize();
    return 0;
}
