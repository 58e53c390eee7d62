// Persistent requests, started in a loop of unknown length.
// options: -n 8
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int in, out = me, laps = argc > 1 ? atoi(argv[1]) : 3;
    MPI_Request requests[2];
    MPI_Recv_init(&in, 1, MPI_INT, (me + np - 1) % np, 0, MPI_COMM_WORLD, &requests[0]);
    MPI_Send_init(&out, 1, MPI_INT, (me + 1) % np, 0, MPI_COMM_WORLD, &requests[1]);
    for (int lap = 0; lap < laps; lap++) {
        MPI_Startall(2, requests);
        MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
        out = in;
    }
    MPI_Request_free(&requests[0]);
    MPI_Request_free(&requests[1]);
    MPI_Finalize();
    return 0;
}
