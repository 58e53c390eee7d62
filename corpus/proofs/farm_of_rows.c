// The number of rows is an argument. Workers beyond it take no part, and the others are stopped as they finish.
// verdict: verified
// safe: 2..
// proved: yes
// least: 2
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int rows = argc > 1 ? atoi(argv[1]) : 100, sent = 0;
    double row[10] = {0}, sum;
    MPI_Status status;
    if (size < 2 || rows < 1)
        MPI_Abort(MPI_COMM_WORLD, 1);
    if (rank == 0) {
        for (int w = 1; w < size && w <= rows; w++, sent++)
            MPI_Send(row, 10, MPI_DOUBLE, w, 1, MPI_COMM_WORLD);
        for (int i = 0; i < rows; i++) {
            MPI_Recv(&sum, 1, MPI_DOUBLE, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
            if (sent < rows) {
                MPI_Send(row, 10, MPI_DOUBLE, status.MPI_SOURCE, 1, MPI_COMM_WORLD);
                sent++;
            } else
                MPI_Send(NULL, 0, MPI_DOUBLE, status.MPI_SOURCE, 0, MPI_COMM_WORLD);
        }
    } else if (rank <= rows) {
        MPI_Recv(row, 10, MPI_DOUBLE, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
        while (status.MPI_TAG != 0) {
            sum = row[0];
            MPI_Send(&sum, 1, MPI_DOUBLE, 0, status.MPI_TAG, MPI_COMM_WORLD);
            MPI_Recv(row, 10, MPI_DOUBLE, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
        }
    }
    MPI_Finalize();
    return 0;
}
