// Senders that differ only in their own random numbers are one choice.
// options: -n 50
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int items[50] = {0}, count = rand() % 50;
    MPI_Status status;
    if (me > 0) MPI_Send(items, count, MPI_INT, 0, 7, MPI_COMM_WORLD);
    for (int from = 1; me == 0 && from < np; from++) {
        MPI_Probe(MPI_ANY_SOURCE, 7, MPI_COMM_WORLD, &status);
        MPI_Get_count(&status, MPI_INT, &count);
        MPI_Recv(items, count, MPI_INT, status.MPI_SOURCE, 7, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
