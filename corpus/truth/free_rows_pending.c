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
    int n = 300;
    double **u = malloc(n * sizeof *u), *in = malloc(n * sizeof(double));
    for (int i = 0; i < n; i++) u[i] = calloc(n, sizeof(double));
    MPI_Request q;
    MPI_Isend(u[n - 1], n, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD, &q);
    for (int i = 0; i < n; i++) free(u[i]); // expect: buffer-race
    MPI_Recv(in, n, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Wait(&q, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
