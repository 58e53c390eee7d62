// The ring runs only for N >= 2, which the protocol hides in a choice. Its ranks must exist at its least N all the same.
// options: -n 3
// verdict: verified
// least: 2
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size, token = 0, round = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int laps = atoi(argv[1]), left = (rank + size - 1) % size, right = (rank + 1) % size;
    do {
        for (int lap = 0, more = 1; more; lap++) {
            int mine = lap < laps;
            MPI_Allreduce(&mine, &more, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
            if (size > 1 && rank > 0) {
                MPI_Recv(&token, 1, MPI_INT, left, lap, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
                MPI_Send(&token, 1, MPI_INT, right, lap, MPI_COMM_WORLD);
            } else if (size > 1) {
                MPI_Send(&token, 1, MPI_INT, right, lap, MPI_COMM_WORLD);
                MPI_Recv(&token, 1, MPI_INT, left, lap, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            }
        }
    } while (++round < size - 1);
    MPI_Finalize();
    return 0;
}
