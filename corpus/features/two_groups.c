// Two halves talk over an inter-communicator, and merge again.
// options: -n 6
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
    if (size < 2)
        MPI_Abort(MPI_COMM_WORLD, 1);
    MPI_Comm half, bridge, whole;
    int upper = rank >= size / 2, me, others, value = rank;
    MPI_Comm_split(MPI_COMM_WORLD, upper, rank, &half);
    MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, upper ? 0 : size / 2, 7, &bridge);
    MPI_Comm_rank(bridge, &me);
    MPI_Comm_remote_size(bridge, &others);
    require(others == (upper ? size / 2 : size - size / 2));
    MPI_Bcast(&value, 1, MPI_INT, !upper ? 0 : me == 0 ? MPI_ROOT : MPI_PROC_NULL, bridge);
    require(upper || value == size / 2);
    MPI_Intercomm_merge(bridge, !upper, &whole);
    MPI_Comm_rank(whole, &me);
    require(me == (rank + size - size / 2) % size);
    MPI_Comm_free(&whole);
    MPI_Comm_free(&bridge);
    MPI_Comm_free(&half);
    MPI_Finalize();
    return 0;
}
