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
    static double x[300], y[300], f[300];
    MPI_Request q;
    MPI_Irecv(x, 300, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, &q);
    MPI_Send(y, 300, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD);
    for (int i = 0; i < 300; i++) for (int j = 0; j < i; j++) f[i] += x[j]; // expect: buffer-race
    MPI_Wait(&q, MPI_STATUS_IGNORE);
    printf("%g\n", f[3]);
    MPI_Finalize();
    return 0;
}
