// One loop makes two passes for each of the other.
// options: -n 3
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int steps = argc > 1 ? atoi(argv[1]) : 3;
    if (np < 2) MPI_Abort(MPI_COMM_WORLD, 1);
    for (int step = 0; me == 0 && step < 2 * steps; step++) MPI_Send(&value, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);
    for (int step = 0; me == 1 && step < steps; step++) {
        MPI_Recv(&value, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Recv(&value, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
