// options: -n 100
// verdict: verified

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0, y = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int dims[2] = {0, 0}, periods[2] = {1, 0};
    MPI_Comm grid;
    MPI_Dims_create(size, 2, dims);
    MPI_Cart_create(MPI_COMM_WORLD, 2, dims, periods, 0, &grid);
    for (int step = 0; step < 4; step++)
        for (int axis = 0; axis < 2; axis++) {
            int before, after;
            MPI_Cart_shift(grid, axis, 1, &before, &after);
            MPI_Sendrecv(&x, 1, MPI_INT, after, 0, &y, 1, MPI_INT, before, 0, grid, MPI_STATUS_IGNORE);
            MPI_Sendrecv(&x, 1, MPI_INT, before, 1, &y, 1, MPI_INT, after, 1, grid, MPI_STATUS_IGNORE);
        }
    MPI_Comm_free(&grid);

    MPI_Finalize();
    return 0;
}
