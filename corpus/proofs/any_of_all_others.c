// Each rank handles the messages of all others as they arrive. Its own place in the array holds no request.
// options: -n 3
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int *in = malloc(size * sizeof(int)), sum = 0;
    MPI_Request *requests = malloc(size * sizeof *requests);
    for (int p = 0; p < size; p++)
        if (p == rank)
            requests[p] = MPI_REQUEST_NULL;
        else
            MPI_Irecv(&in[p], 1, MPI_INT, p, 0, MPI_COMM_WORLD, &requests[p]);
    for (int p = 0; p < size; p++)
        if (p != rank)
            MPI_Send(&rank, 1, MPI_INT, p, 0, MPI_COMM_WORLD);
    for (int i = 0; i < size - 1; i++) {
        int from;
        MPI_Waitany(size, requests, &from, MPI_STATUS_IGNORE);
        sum += in[from];
    }
    MPI_Finalize();
    return 0;
}
