// One helper in another file serves two directions and two communicators.
// options: -n 6
// verdict: verified
#include <mpi.h>

void shift(double *cell, int to, int from, MPI_Comm comm);

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    double cell = me;
    MPI_Comm copy;
    MPI_Comm_dup(MPI_COMM_WORLD, &copy);
    shift(&cell, (me + 1) % np, (me + np - 1) % np, MPI_COMM_WORLD);
    shift(&cell, (me + np - 1) % np, (me + 1) % np, copy);
    MPI_Comm_free(&copy);
    MPI_Finalize();
    return 0;
}
