// Each pair of ranks swaps once, the lower sending first. Their order has no exact bounds in Pabble.
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double own = rank, other;
    for (int p = 0; p < size; p++)
        if (p < rank) {
            MPI_Recv(&other, 1, MPI_DOUBLE, p, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            MPI_Send(&own, 1, MPI_DOUBLE, p, 0, MPI_COMM_WORLD);
        } else if (p > rank) {
            MPI_Send(&own, 1, MPI_DOUBLE, p, 0, MPI_COMM_WORLD);
            MPI_Recv(&other, 1, MPI_DOUBLE, p, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
    MPI_Finalize();
    return 0;
}
