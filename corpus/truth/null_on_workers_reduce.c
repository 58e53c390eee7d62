// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <math.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int n = 0;
    static double w[300];
    for (int i = 0; i < 300; i++) if (sin(i * 0.1) > 0) n++;
    double *a = NULL;
    if (rank == 0) a = calloc(n, sizeof(double));
    MPI_Bcast(a, n, MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: invalid-argument
    MPI_Finalize();
    return 0;
}
