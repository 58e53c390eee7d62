// options: -n 3
// verdict: error
/* MPI 4.0, 12.5.2: after MPI_Win_start, only the ranks of its group may be accessed. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int cell[4] = {0}, x = 1, old = 0;
    MPI_Win win;
    MPI_Win_create(cell, sizeof cell, sizeof(int), MPI_INFO_NULL, MPI_COMM_WORLD, &win);
    MPI_Group world, peer;
    int other = 1 - rank;
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    if (rank < 2) {
        MPI_Group_incl(world, 1, &other, &peer);
        if (rank == 0) {
            MPI_Win_start(peer, 0, win);
            MPI_Put(&x, 1, MPI_INT, 2, 0, 1, MPI_INT, win); // expect: rma-epoch
            MPI_Win_complete(win);
        } else {
            MPI_Win_post(peer, 0, win);
            MPI_Win_wait(win);
        }
        MPI_Group_free(&peer);
    }
    MPI_Group_free(&world);
    MPI_Win_free(&win);
    MPI_Finalize();
    return 0;
}
