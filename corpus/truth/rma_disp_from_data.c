// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int bins[16] = {0}, one = 1;
    MPI_Win w;
    MPI_Win_create(bins, sizeof bins, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &w);
    srand(rank + 1);
    MPI_Win_fence(0, w);
    for (int i = 0; i < 200; i++) { int k = rand() % (16 * size); MPI_Accumulate(&one, 1, MPI_INT, k / 16, k, 1, MPI_INT, MPI_SUM, w); } // expect: buffer-overflow
    MPI_Win_fence(0, w);
    MPI_Win_free(&w);
    MPI_Finalize();
    return 0;
}
