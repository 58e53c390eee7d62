// MPI chooses the grid, and it wraps round in both directions.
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
    int dims[2] = {0, 0}, periodic[2] = {1, 1};
    MPI_Comm grid;
    MPI_Dims_create(size, 2, dims);
    MPI_Cart_create(MPI_COMM_WORLD, 2, dims, periodic, 0, &grid);
    double edge = 0, halo;
    for (int axis = 0; axis < 2; axis++) {
        int from, to;
        MPI_Cart_shift(grid, axis, 1, &from, &to);
        MPI_Sendrecv(&edge, 1, MPI_DOUBLE, to, axis, &halo, 1, MPI_DOUBLE, from, axis, grid, MPI_STATUS_IGNORE);
    }
    MPI_Comm_free(&grid);
    MPI_Finalize();
    return 0;
}
