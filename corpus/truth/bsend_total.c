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
    int n = 100000, bytes = n * sizeof(int) + MPI_BSEND_OVERHEAD, *v = calloc(n, sizeof(int));
    void *pool = malloc(bytes);
    MPI_Buffer_attach(pool, bytes);
    if (rank == 0) for (int p = 1; p < size; p++) MPI_Bsend(v, n, MPI_INT, p, 0, MPI_COMM_WORLD); // expect: buffer-overflow
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank > 0) MPI_Recv(v, n, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Buffer_detach(&pool, &bytes);
    MPI_Finalize();
    return 0;
}
