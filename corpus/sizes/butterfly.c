// options: -n 64
// verdict: verified
// safe: 1, 2, 4, 8, 16, 32, 64, 128, ...

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0, y = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    for (int bit = 1; bit < size; bit <<= 1) {
        MPI_Sendrecv(&x, 1, MPI_INT, rank ^ bit, 0, &y, 1, MPI_INT, rank ^ bit, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        x += y;
    }

    MPI_Finalize();
    return 0;
}
