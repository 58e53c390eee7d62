// Both partners send first, which a buffered send makes safe.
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
    char room[MPI_BSEND_OVERHEAD + sizeof(int)];
    int partner = (rank ^ 1) < size ? rank ^ 1 : MPI_PROC_NULL, in, bytes;
    void *given;
    MPI_Buffer_attach(room, sizeof room);
    MPI_Bsend(&rank, 1, MPI_INT, partner, 0, MPI_COMM_WORLD);
    MPI_Recv(&in, 1, MPI_INT, partner, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Buffer_detach(&given, &bytes);
    require(bytes == sizeof room);
    MPI_Finalize();
    return 0;
}
