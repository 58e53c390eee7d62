// The large-count forms and persistent collectives of MPI 4.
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
    int value = rank == 0 ? 2 : 0, total;
    MPI_Request request;
    MPI_Bcast_c(&value, 1, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Allreduce_init(&value, &total, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD, MPI_INFO_NULL, &request);
    for (int round = 0; round < 2; round++) {
        MPI_Start(&request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
        require(total == 2 * size);
    }
    MPI_Request_free(&request);
    MPI_Finalize();
    return 0;
}
