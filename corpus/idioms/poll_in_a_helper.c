// A poll and the loop round it are joined by an out-parameter.
// options: -n 8
// verdict: verified
#include <mpi.h>

static void forward(double *panel, int me, int np, int *arrived) {
    *arrived = 1;
    if (me > 0) MPI_Iprobe(me - 1, 0, MPI_COMM_WORLD, arrived, MPI_STATUS_IGNORE);
    if (!*arrived) return;
    if (me > 0) MPI_Recv(panel, 8, MPI_DOUBLE, me - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (me < np - 1) MPI_Send(panel, 8, MPI_DOUBLE, me + 1, 0, MPI_COMM_WORLD);
}

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int arrived = 0;
    double panel[8] = {0};
    do forward(panel, me, np, &arrived);
    while (!arrived);
    MPI_Finalize();
    return 0;
}
