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
    int n = 500;
    double **u = malloc((n + 2) * sizeof *u), s = 0;
    for (int i = 0; i < n + 2; i++) u[i] = calloc(n, sizeof(double));
    MPI_Request q[2];
    MPI_Irecv(u[0], n, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, &q[0]);
    MPI_Isend(u[n], n, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD, &q[1]);
    for (int i = 1; i <= n; i++) for (int j = 0; j < n; j++) u[i][j] = (u[i - 1][j] + u[i + 1][j]) / 2; // expect: buffer-race
    MPI_Waitall(2, q, MPI_STATUSES_IGNORE);
    MPI_Finalize();
    return 0;
}
