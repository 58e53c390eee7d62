// Rank 0 jumps out of its input checks, and a reduced flag makes all ranks leave together.
// options: -n 8
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

static void leave_if(int mine) {
    int any;
    MPI_Allreduce(&mine, &any, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    if (any) { MPI_Finalize(); exit(1); }
}

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int failed = 0, steps = 0;
    if (me == 0) {
        if (argc != 2) { failed = 1; goto checked; }
        steps = atoi(argv[1]);
        if (steps < 1) { failed = 1; goto checked; }
    checked:;
    }
    leave_if(failed);
    MPI_Bcast(&steps, 1, MPI_INT, 0, MPI_COMM_WORLD);
    for (int step = 0; step < steps; step++) MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
