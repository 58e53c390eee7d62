// Recursion that communicates, to a depth that the number of processes bounds.
// options: -n 13
// verdict: verified
#include <mpi.h>

static void spread(int *value, int me, int low, int high) {
    if (high - low < 2) return;
    int middle = (low + high) / 2;
    if (me == low) MPI_Send(value, 1, MPI_INT, middle, 0, MPI_COMM_WORLD);
    if (me == middle) MPI_Recv(value, 1, MPI_INT, low, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (me < middle) spread(value, me, low, middle);
    else spread(value, me, middle, high);
}

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int value = 7;
    spread(&value, me, 0, np);
    MPI_Finalize();
    return 0;
}
