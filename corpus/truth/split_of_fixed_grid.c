// options: -n 6
// verdict: verified
/* Correct with 6 ranks. With fewer, the grid is too large; the split that follows must not end the check. */
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int dims[2] = {2, 3}, periods[2] = {0, 0}, x = 0, which;
    MPI_Comm grid, row;
    MPI_Request *sends = malloc(size * sizeof *sends);
    MPI_Cart_create(MPI_COMM_WORLD, 2, dims, periods, 0, &grid);
    MPI_Comm_split(grid, rank / 3, rank, &row);
    for (int i = 0; i < size; i++)
        MPI_Isend(&x, 1, MPI_INT, MPI_PROC_NULL, 0, row, &sends[i]);
    for (int i = 0; i < size; i++)
        MPI_Waitany(size, sends, &which, MPI_STATUS_IGNORE);
    free(sends);
    MPI_Comm_free(&row);
    MPI_Comm_free(&grid);
    MPI_Finalize();
    return 0;
}
