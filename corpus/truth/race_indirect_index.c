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
    double x[40] = {0}, y = 0;
    int col[64];
    MPI_Request q;
    for (int i = 0; i < 64; i++) col[i] = (int)(39.9 * fabs(sin(i + rank)));
    MPI_Irecv(x + 32, 8, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, &q);
    MPI_Send(x, 8, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD);
    for (int i = 0; i < 64; i++) y += x[col[i]]; // expect: buffer-race
    MPI_Wait(&q, MPI_STATUS_IGNORE);
    printf("%g\n", y);
    MPI_Finalize();
    return 0;
}
