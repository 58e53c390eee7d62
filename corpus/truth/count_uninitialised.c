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
    int n;
    static double a[100];
    if (rank == 0) n = 100;
    MPI_Bcast(a, n, MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: invalid-argument
    MPI_Finalize();
    return 0;
}
