// Offsets and sizes of uneven blocks are sent to the workers, and come back with the results.
// options: -n 5
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#define M 62
static double a[M][M], b[M][M], c[M][M];
int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int rows, off = 0, nw = size - 1;
    if (size < 2) { MPI_Finalize(); return 0; }
    if (rank == 0) {
        for (int w = 1; w <= nw; w++) {
            rows = w <= M % nw ? M / nw + 1 : M / nw;
            MPI_Send(&off, 1, MPI_INT, w, 1, MPI_COMM_WORLD);
            MPI_Send(&rows, 1, MPI_INT, w, 1, MPI_COMM_WORLD);
            MPI_Send(&a[off][0], rows * M, MPI_DOUBLE, w, 1, MPI_COMM_WORLD);
            MPI_Send(b, M * M, MPI_DOUBLE, w, 1, MPI_COMM_WORLD);
            off += rows;
        }
        for (int w = 1; w <= nw; w++) {
            MPI_Recv(&off, 1, MPI_INT, w, 2, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            MPI_Recv(&rows, 1, MPI_INT, w, 2, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            MPI_Recv(&c[off][0], rows * M, MPI_DOUBLE, w, 2, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
    } else {
        MPI_Recv(&off, 1, MPI_INT, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Recv(&rows, 1, MPI_INT, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Recv(a, rows * M, MPI_DOUBLE, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Recv(b, M * M, MPI_DOUBLE, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Send(&off, 1, MPI_INT, 0, 2, MPI_COMM_WORLD);
        MPI_Send(&rows, 1, MPI_INT, 0, 2, MPI_COMM_WORLD);
        MPI_Send(c, rows * M, MPI_DOUBLE, 0, 2, MPI_COMM_WORLD);
    }
    MPI_Finalize();
    return 0;
}
