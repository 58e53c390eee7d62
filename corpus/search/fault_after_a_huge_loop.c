// No run can follow every pass, and the fault after them is still certain.
// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    if (np < 2) MPI_Abort(MPI_COMM_WORLD, 1);
    for (long step = 0; step < 1000000000; step++) MPI_Barrier(MPI_COMM_WORLD);
    if (me == 0) MPI_Recv(&value, 1, MPI_INT, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); // expect: deadlock
    MPI_Finalize();
    return 0;
}
