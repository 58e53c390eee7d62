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
    int n = argc > 1 ? atoi(argv[1]) : 500;
    if (n < 2) MPI_Abort(MPI_COMM_WORLD, 1);
    double **a = malloc(n * sizeof *a);
    for (int i = 0; i < n; i++) a[i] = calloc(n, sizeof(double));
    MPI_Bcast(&a[0][0], n * n, MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: buffer-overflow
    MPI_Finalize();
    return 0;
}
