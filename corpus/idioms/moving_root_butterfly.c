// An exchange by xor, relative to a root that moves.
// options: -n 6
// verdict: verified
#include <mpi.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    double pivot = me;
    for (int root = 0; root < np; root++) {
        int relative = (me - root + np) % np;
        for (int bit = 1; bit < np; bit *= 2) {
            int other = (root + (relative ^ bit)) % np;
            if ((relative ^ bit) < np) MPI_Sendrecv_replace(&pivot, 1, MPI_DOUBLE, other, root, other, root, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
    }
    MPI_Finalize();
    return 0;
}
