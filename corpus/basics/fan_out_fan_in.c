// options: -n 100
// verdict: verified
// safe: 1..
// proved: yes
// least: 2

#include <mpi.h>

enum { TASK = 1, RESULT };

int main(int argc, char **argv)
{
    int rank, size;
    int task = 7;
    double result, total = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank == 0) {
        for (int worker = 1; worker < size; worker++)
            MPI_Send(&task, 1, MPI_INT, worker, TASK, MPI_COMM_WORLD);
        for (int worker = size - 1; worker > 0; worker--) {
            MPI_Recv(&result, 1, MPI_DOUBLE, worker, RESULT, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            total += result;
        }
    } else {
        MPI_Recv(&task, 1, MPI_INT, 0, TASK, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        result = task * 0.5;
        MPI_Send(&result, 1, MPI_DOUBLE, 0, RESULT, MPI_COMM_WORLD);
    }

    MPI_Finalize();
    return 0;
}
