// options: -n 100
// verdict: verified
// safe: 1..
// proved: yes
// least: 4

#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int *in = malloc(size * sizeof *in);
    MPI_Request *requests = malloc(size * sizeof *requests);
    for (int peer = 0; peer < size; peer++)
        MPI_Irecv(&in[peer], 1, MPI_INT, peer, 0, MPI_COMM_WORLD, &requests[peer]);
    for (int peer = 0; peer < size; peer++)
        MPI_Send(&rank, 1, MPI_INT, peer, 0, MPI_COMM_WORLD);
    MPI_Waitall(size, requests, MPI_STATUSES_IGNORE);
    free(requests);
    free(in);

    MPI_Finalize();
    return 0;
}
