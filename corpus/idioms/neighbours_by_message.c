// Workers learn their neighbours from the master.
// options: -n 6
// verdict: verified
#include <mpi.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int sides[2];
    double edge = me, got;
    if (me == 0) {
        for (int worker = 1; worker < np; worker++) {
            sides[0] = worker == 1 ? MPI_PROC_NULL : worker - 1;
            sides[1] = worker == np - 1 ? MPI_PROC_NULL : worker + 1;
            MPI_Send(sides, 2, MPI_INT, worker, 1, MPI_COMM_WORLD);
        }
    } else {
        MPI_Recv(sides, 2, MPI_INT, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Sendrecv(&edge, 1, MPI_DOUBLE, sides[0], 2, &got, 1, MPI_DOUBLE, sides[1], 2, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
