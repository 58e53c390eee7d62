// options: -n 7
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
    int n = 1200, *cnt = malloc(size * sizeof(int)), *dsp = malloc(size * sizeof(int));
    for (int p = 0; p < size; p++) { cnt[p] = n / size + (p < n % size); dsp[p] = p * (n / size); }
    double *all = calloc(n, sizeof(double)), *mine = calloc(cnt[rank] + 1, sizeof(double));
    MPI_Gatherv(mine, cnt[rank], MPI_DOUBLE, all, cnt, dsp, MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: invalid-argument
    MPI_Finalize();
    return 0;
}
