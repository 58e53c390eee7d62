// A halo exchange on a hand-made grid, whose width is the largest divisor of N up to its root.
// verdict: verified
// safe: 1..
// proved: yes
#include <math.h>
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int columns = (int)sqrt(size);
    while (size % columns != 0)
        columns--;
    int rows = size / columns, x = rank % columns, y = rank / columns;
    int west = x > 0 ? rank - 1 : MPI_PROC_NULL, east = x < columns - 1 ? rank + 1 : MPI_PROC_NULL;
    int north = y > 0 ? rank - columns : MPI_PROC_NULL, south = y < rows - 1 ? rank + columns : MPI_PROC_NULL;
    double edge = 0, halo[4];
    for (int step = 0; step < 50; step++) {
        MPI_Sendrecv(&edge, 1, MPI_DOUBLE, east, 0, &halo[0], 1, MPI_DOUBLE, west, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Sendrecv(&edge, 1, MPI_DOUBLE, west, 0, &halo[1], 1, MPI_DOUBLE, east, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Sendrecv(&edge, 1, MPI_DOUBLE, south, 0, &halo[2], 1, MPI_DOUBLE, north, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Sendrecv(&edge, 1, MPI_DOUBLE, north, 0, &halo[3], 1, MPI_DOUBLE, south, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
