// options: -n 100
// verdict: error

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    double matrix[8][8] = {{0}}, line[8];

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    MPI_Datatype column;
    MPI_Type_vector(8, 1, 8, MPI_DOUBLE, &column);
    MPI_Type_commit(&column);
    if (rank == 0)
        MPI_Send(matrix, 1, column, 1, 0, MPI_COMM_WORLD); // expect: truncation
    else if (rank == 1)
        MPI_Recv(line, 7, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Type_free(&column);

    MPI_Finalize();
    return 0;
}
