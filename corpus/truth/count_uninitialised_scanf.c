// options: -n 4
// verdict: inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int n;
    if (rank == 0 && (scanf("%d", &n) != 1 || n < 1)) MPI_Abort(MPI_COMM_WORLD, 1);
    double *mine = malloc(1000 * sizeof(double)), *all = rank == 0 ? calloc(n, sizeof(double)) : NULL;
    MPI_Scatter(all, n / size, MPI_DOUBLE, mine, n / size, MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: buffer-overflow, collective-mismatch, invalid-argument
    MPI_Finalize();
    return 0;
}
