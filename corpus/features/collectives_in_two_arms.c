// Values reach their receivers when root and others call from different places.
// options: -n 5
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
    int steps = 0, sum = 0;
    if (rank == 0) {
        steps = 3;
        MPI_Bcast(&steps, 1, MPI_INT, 0, MPI_COMM_WORLD);
        MPI_Allreduce(&steps, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    } else {
        MPI_Bcast(&steps, 1, MPI_INT, 0, MPI_COMM_WORLD);
        MPI_Allreduce(&steps, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    }
    require(sum == 3 * size);
    MPI_Finalize();
    return 0;
}
