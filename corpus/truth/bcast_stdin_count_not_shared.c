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
    int n = 0;
    double *v = malloc(5000 * sizeof(double));
    if (rank == 0) while (n < 5000 && scanf("%lf", &v[n]) == 1) n++;
    MPI_Bcast(v, n, MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
