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
    int n = 1200, *cnt = malloc(size * sizeof(int)), mine;
    double *all = calloc(n, sizeof(double)), *part = calloc(n / size, sizeof(double));
    for (int p = 0; p < size; p++) cnt[p] = 0;
    for (int i = 0; i < n; i++) cnt[i % size]++;
    MPI_Scatter(cnt, 1, MPI_INT, &mine, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (rank == 0) for (int p = 1; p < size; p++) MPI_Send(all, cnt[p], MPI_DOUBLE, p, 0, MPI_COMM_WORLD); // expect: truncation
    else MPI_Recv(part, n / size, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
