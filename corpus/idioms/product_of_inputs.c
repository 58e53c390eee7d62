// The grid comes from the arguments, and a guard ties it to the number of processes.
// options: -n 6 --args "2 3"
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int px = atoi(argv[1]), py = atoi(argv[2]), value = me;
    if (px * py != np) MPI_Abort(MPI_COMM_WORLD, 1);
    int x = me % px, row = me - x;
    MPI_Sendrecv_replace(&value, 1, MPI_INT, row + (x + 1) % px, 0, row + (x + px - 1) % px, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
