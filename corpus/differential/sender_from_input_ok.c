// Any rank can be the one that sends, so the protocol needs a run for each.
// options: -n 4
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int owner = (atoi(argv[1]) & 127) % size;
    for (int step = 0, more = 1; more; step++) {
        int mine = step < 2;
        MPI_Allreduce(&mine, &more, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
        if (rank == owner) {
            for (int other = 0; other < size; other++)
                if (other != owner)
                    MPI_Send(&value, 1, MPI_INT, other, 0, MPI_COMM_WORLD);
        } else {
            MPI_Recv(&value, 1, MPI_INT, owner, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
    }
    MPI_Finalize();
    return 0;
}
