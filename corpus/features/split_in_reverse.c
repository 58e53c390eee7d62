// A key turns the order of each team round.
// options: -n 9
// verdict: verified
#include <mpi.h>

/* A wrong value becomes a finding. */
static void require(int holds) {
    if (!holds)
        MPI_Barrier(MPI_COMM_NULL);
}

int main(int argc, char **argv) {
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm team;
    int me, members, top = rank;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 3, -rank, &team);
    MPI_Comm_rank(team, &me);
    MPI_Comm_size(team, &members);
    require(me == members - 1 - rank / 3);
    MPI_Bcast(&top, 1, MPI_INT, 0, team);
    require(top % 3 == rank % 3 && top + 3 >= size);
    MPI_Comm_free(&team);
    MPI_Finalize();
    return 0;
}
