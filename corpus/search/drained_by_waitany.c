// A loop of waits for any that completes every request is a wait for all.
// options: -n 40
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    if (me == 0) {
        MPI_Request *requests = malloc(np * sizeof *requests);
        int *parts = malloc(np * sizeof *parts), which;
        for (int from = 1; from < np; from++) MPI_Irecv(&parts[from], 1, MPI_INT, from, 0, MPI_COMM_WORLD, &requests[from - 1]);
        for (int done = 1; done < np; done++) MPI_Waitany(np - 1, requests, &which, MPI_STATUS_IGNORE);
    } else {
        MPI_Send(&value, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
    }
    MPI_Finalize();
    return 0;
}
