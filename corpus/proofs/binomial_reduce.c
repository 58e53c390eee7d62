// A rank sends to its parent at its lowest set bit, after hearing from a child at each lower one.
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
    int sum = rank, part;
    for (int mask = 1; mask < size; mask <<= 1) {
        if (rank & mask) {
            MPI_Send(&sum, 1, MPI_INT, rank & ~mask, 0, MPI_COMM_WORLD);
            break;
        }
        if ((rank | mask) < size) {
            MPI_Recv(&part, 1, MPI_INT, rank | mask, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            sum += part;
        }
    }
    MPI_Finalize();
    return 0;
}
