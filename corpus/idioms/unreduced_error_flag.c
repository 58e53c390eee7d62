// The same check without the reduction: rank 0 leaves alone.
// options: -n 8
// verdict: error
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int steps = 0;
    if (me == 0 && argc != 2) { MPI_Finalize(); return 1; }
    if (me == 0) steps = atoi(argv[1]);
    MPI_Bcast(&steps, 1, MPI_INT, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
