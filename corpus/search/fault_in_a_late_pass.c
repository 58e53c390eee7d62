// Induction suspects the fault, and a run that follows every pass confirms it.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int steps = argc > 1 ? atoi(argv[1]) : 3;
    for (int step = 0; step < steps; step++) {
        if (me == 0 && step == 777) continue;
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    }
    MPI_Finalize();
    return 0;
}
