// Two requests take turns, by an index that the loop carries.
// options: -n 3
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int steps = argc > 1 ? atoi(argv[1]) : 3;
    if (np < 2) MPI_Abort(MPI_COMM_WORLD, 1);
    int blocks[2][4], turn = 0;
    MPI_Request requests[2] = {MPI_REQUEST_NULL, MPI_REQUEST_NULL};
    for (int step = 0; step < steps; step++, turn = 1 - turn) {
        MPI_Wait(&requests[turn], MPI_STATUS_IGNORE);
        blocks[turn][0] = step;
        if (me == 0) MPI_Isend(blocks[turn], 4, MPI_INT, 1, 0, MPI_COMM_WORLD, &requests[turn]);
        if (me == 1) MPI_Recv(blocks[turn], 4, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
    MPI_Finalize();
    return 0;
}
