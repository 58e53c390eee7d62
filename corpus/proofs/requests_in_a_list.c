// The list of requests skips the rank itself, so a place in it is no multiple of the pass.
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
    int *out = calloc(size, sizeof(int)), *in = calloc(size, sizeof(int)), n = 0;
    MPI_Request *q = malloc(2 * size * sizeof *q);
    for (int p = 0; p < size; p++)
        if (p != rank) MPI_Irecv(&in[p], 1, MPI_INT, p, 0, MPI_COMM_WORLD, &q[n++]);
    for (int p = 0; p < size; p++)
        if (p != rank) MPI_Isend(&out[p], 1, MPI_INT, p, 0, MPI_COMM_WORLD, &q[n++]);
    MPI_Waitall(n, q, MPI_STATUSES_IGNORE);
    MPI_Finalize();
    return 0;
}
