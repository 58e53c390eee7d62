// Two loops of unknown length, one of them a pass short.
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
    if (np < 2 || steps < 1) MPI_Abort(MPI_COMM_WORLD, 1);
    if (me == 0) {
        for (int step = 0; step < steps; step++) MPI_Send(&value, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);
    } else if (me == 1) {
        for (int step = 0; step < steps - 1; step++) MPI_Recv(&value, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Recv(&value, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
