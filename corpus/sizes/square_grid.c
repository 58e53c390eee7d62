// options: -n 100
// verdict: verified
// safe: 1, 4, 9, 16, 25, 36, 49, 64, 81, 100, 121, ...

#include <mpi.h>
#include <math.h>

int main(int argc, char **argv)
{
    int rank, size;
    double a = 1, b = 2;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int side = (int)sqrt(size);
    int row = rank / side, column = rank % side;
    int east = row * side + (column + 1) % side, west = row * side + (column + side - 1) % side;
    int south = (row + 1) % side * side + column, north = (row + side - 1) % side * side + column;
    for (int step = 0; step < side; step++) {
        MPI_Sendrecv_replace(&a, 1, MPI_DOUBLE, west, 0, east, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Sendrecv_replace(&b, 1, MPI_DOUBLE, north, 1, south, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }

    MPI_Finalize();
    return 0;
}
