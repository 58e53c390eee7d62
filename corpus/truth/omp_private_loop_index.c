// options: -fopenmp -n 3
// verdict: verified|bounded
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int t, j;
    double a[64] = {0}, s;
    j = 0;
#pragma omp parallel for private(j)
    for (t = 0; t < 8; t++)
        for (j = 0; j < 8; j++) a[t * 8 + j] = t + j;
    MPI_Bcast(a + 8 * j, 64, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
