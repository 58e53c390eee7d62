// Two buffers change places in each pass, and so are never the same.
// options: -n 5
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double *cur = calloc(30, sizeof(double)), *nxt = calloc(30, sizeof(double)), f = 0;
    for (int t = 0; t < 4; t++)
        for (int s = 0; s < size; s++) {
            MPI_Request q[2];
            if (s < size - 1) {
                MPI_Irecv(nxt, 30, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, &q[0]);
                MPI_Isend(cur, 30, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD, &q[1]);
            }
            for (int i = 0; i < 30; i++) f += cur[i];
            if (s < size - 1) {
                MPI_Waitall(2, q, MPI_STATUSES_IGNORE);
                double *x = cur; cur = nxt; nxt = x;
            }
        }
    MPI_Finalize();
    return 0;
}
