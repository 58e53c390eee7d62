// The mask starts at half of N, which is a power of two only because the program refuses other counts.
// options: -n 8
// verdict: verified
// least: 1
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size & (size - 1))
        MPI_Abort(MPI_COMM_WORLD, 1);
    double own[4] = {0}, other[4];
    for (int mask = size / 2; mask >= 1; mask /= 2)
        MPI_Sendrecv(own, 4, MPI_DOUBLE, rank ^ mask, 0, other, 4, MPI_DOUBLE, rank ^ mask, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
