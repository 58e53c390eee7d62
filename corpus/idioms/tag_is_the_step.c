// A loop over ranks against straight-line peers, with the step as the tag.
// options: -n 8
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int steps = argc > 1 ? atoi(argv[1]) : 5;
    for (int step = 0; step < steps; step++) {
        double part = me;
        if (me == 0) {
            for (int worker = 1; worker < np; worker++) MPI_Recv(&part, 1, MPI_DOUBLE, MPI_ANY_SOURCE, step, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        } else {
            MPI_Send(&part, 1, MPI_DOUBLE, 0, step, MPI_COMM_WORLD);
        }
    }
    MPI_Finalize();
    return 0;
}
