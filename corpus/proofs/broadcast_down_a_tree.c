// In each round, the ranks that have the value pass it on.
// verdict: verified
// safe: 1..
// proved: yes
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int value = 0;
    for (int have = 1; have < size; have *= 2) {
        if (rank < have && rank + have < size)
            MPI_Send(&value, 1, MPI_INT, rank + have, 0, MPI_COMM_WORLD);
        else if (rank >= have && rank < 2 * have)
            MPI_Recv(&value, 1, MPI_INT, rank - have, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
