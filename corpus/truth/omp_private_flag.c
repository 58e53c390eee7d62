// options: -fopenmp -n 4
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
    int steps = rank + 1, i;
    double a[100], x = 1, s;
#pragma omp parallel for private(steps)
    for (i = 0; i < 100; i++) {
        steps = 4;
        a[i] = i * steps;
    }
    for (i = 0; i < steps; i++) MPI_Allreduce(&x, &s, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD); // expect: collective-mismatch
    printf("%g\n", a[5]);
    MPI_Finalize();
    return 0;
}
