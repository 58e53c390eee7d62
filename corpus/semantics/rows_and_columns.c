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

    MPI_Comm row, column;
    int place, width;
    MPI_Comm_split(MPI_COMM_WORLD, rank / 4, rank, &row);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 4, rank, &column);
    MPI_Comm_rank(row, &place);
    MPI_Comm_size(row, &width);
    MPI_Sendrecv(&x, 1, MPI_INT, (place + 1) % width, 0, &y, 1, MPI_INT, (place + width - 1) % width, 0, row, MPI_STATUS_IGNORE);
    if (place == 0)
        MPI_Allreduce(&x, &y, 1, MPI_INT, MPI_SUM, column);
    MPI_Bcast(&y, 1, MPI_INT, 0, row);
    MPI_Comm_free(&row);
    MPI_Comm_free(&column);

    MPI_Finalize();
    return 0;
}
