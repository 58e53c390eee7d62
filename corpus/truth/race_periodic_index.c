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
    static double x[1000], y[1000], z[1000];
    MPI_Request q;
    MPI_Irecv(x, 1000, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, &q);
    MPI_Send(y, 1000, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD);
    for (int i = 0; i < 1000; i++) z[i] = x[(i + 1) % 1000]; // expect: buffer-race
    MPI_Wait(&q, MPI_STATUS_IGNORE);
    printf("%g\n", z[3]);
    MPI_Finalize();
    return 0;
}
