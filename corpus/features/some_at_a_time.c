// MPI_Waitsome reports each request once, with its status.
// options: -n 4
// verdict: verified
#include <mpi.h>

/* A wrong value becomes a finding. */
static void require(int holds) {
    if (!holds)
        MPI_Barrier(MPI_COMM_NULL);
}

int main(int argc, char **argv) {
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size != 4)
        MPI_Abort(MPI_COMM_WORLD, 1);
    int in[3], which[3], count;
    MPI_Request requests[3];
    MPI_Status statuses[3];
    if (rank > 0)
        MPI_Send(&rank, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
    for (int i = 0; rank == 0 && i < 3; i++)
        MPI_Irecv(&in[i], 1, MPI_INT, i + 1, 0, MPI_COMM_WORLD, &requests[i]);
    for (int left = 3; rank == 0 && left > 0; left -= count) {
        MPI_Waitsome(3, requests, &count, which, statuses);
        require(count > 0 && statuses[0].MPI_SOURCE == which[0] + 1);
    }
    MPI_Finalize();
    return 0;
}
