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
    float **u = malloc(n * sizeof *u);
    for (int i = 0; i < n; i++) u[i] = calloc(n, sizeof(float));
    for (int i = 0; i < n; i++) MPI_Bcast(u[i], n + 2, MPI_FLOAT, 0, MPI_COMM_WORLD); // expect: buffer-overflow
    MPI_Finalize();
    return 0;
}
