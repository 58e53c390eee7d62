// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#define M 200
static double u[M + 2][M + 2];
int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int up = (rank + size - 1) % size, dn = (rank + 1) % size;
    MPI_Request q[2];
    MPI_Irecv(u[0], M + 2, MPI_DOUBLE, up, 0, MPI_COMM_WORLD, &q[0]);
    MPI_Isend(u[M], M + 2, MPI_DOUBLE, dn, 0, MPI_COMM_WORLD, &q[1]);
    for (int i = 1; i <= M; i++)
        for (int j = 1 + i % 2; j <= M; j += 2) u[i][j] = (u[i - 1][j] + u[i + 1][j] + u[i][j - 1] + u[i][j + 1]) / 4; // expect: buffer-race
    MPI_Waitall(2, q, MPI_STATUSES_IGNORE);
    MPI_Finalize();
    return 0;
}
