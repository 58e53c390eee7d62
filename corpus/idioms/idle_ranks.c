// Ranks beyond a power of two get no communicator.
// options: -n 11
// verdict: verified
#include <mpi.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int used = 1;
    while (used * 2 <= np) used *= 2;
    MPI_Comm team;
    MPI_Comm_split(MPI_COMM_WORLD, me < used ? 0 : MPI_UNDEFINED, me, &team);
    if (team != MPI_COMM_NULL) {
        MPI_Barrier(team);
        MPI_Comm_free(&team);
    }
    MPI_Finalize();
    return 0;
}
