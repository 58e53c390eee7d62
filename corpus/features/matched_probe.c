// A matching probe tells the length of each message before it is received.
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
    int data[8] = {0};
    if (rank > 0)
        MPI_Send(data, rank % 8, MPI_INT, 0, 5, MPI_COMM_WORLD);
    for (int i = 1; rank == 0 && i < size; i++) {
        MPI_Message message;
        MPI_Status status;
        int count;
        MPI_Mprobe(i, MPI_ANY_TAG, MPI_COMM_WORLD, &message, &status);
        MPI_Get_count(&status, MPI_INT, &count);
        require(count == i % 8 && status.MPI_TAG == 5);
        MPI_Mrecv(data, count, MPI_INT, &message, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
