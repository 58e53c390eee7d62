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
    int n = 5000, *col = malloc(3 * n * sizeof(int));
    double *x = calloc(n + 1, sizeof(double)), *y = calloc(n, sizeof(double));
    MPI_Request q;
    int nz = 0;
    for (int i = 0; i < n; i++) { if (i > 0) col[nz++] = i - 1; col[nz++] = i; col[nz++] = i + 1; }
    MPI_Irecv(x + n, 1, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD, &q);
    MPI_Send(x, 1, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD);
    for (int k = 0; k < nz; k++) y[k / 3] += x[col[k]]; // expect: buffer-race
    MPI_Wait(&q, MPI_STATUS_IGNORE);
    printf("%g\n", y[n - 1]);
    MPI_Finalize();
    return 0;
}
