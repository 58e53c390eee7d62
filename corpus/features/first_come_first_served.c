// MPI_Waitany answers each worker in the order of their requests.
// options: -n 5
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int *in = malloc(size * sizeof(int));
    MPI_Request *requests = malloc(size * sizeof(MPI_Request));
    if (rank == 0) {
        for (int i = 1; i < size; i++)
            MPI_Irecv(&in[i], 1, MPI_INT, i, 0, MPI_COMM_WORLD, &requests[i - 1]);
        for (int i = 1, which; i < size; i++) {
            MPI_Waitany(size - 1, requests, &which, MPI_STATUS_IGNORE);
            MPI_Send(&i, 1, MPI_INT, which + 1, 1, MPI_COMM_WORLD);
        }
    } else {
        MPI_Sendrecv(&rank, 1, MPI_INT, 0, 0, in, 1, MPI_INT, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    free(requests);
    free(in);
    MPI_Finalize();
    return 0;
}
