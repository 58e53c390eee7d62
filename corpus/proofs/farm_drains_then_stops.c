// A farm hands out a task to each worker, serves them until none is left, collects the last results and stops them all.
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
    enum { WORK = 1, STOP = 2 };
    MPI_Status status;
    int task = 0;
    double result;
    if (size < 2)
        MPI_Abort(MPI_COMM_WORLD, 1);
    if (rank == 0) {
        for (int w = 1; w < size; w++, task++)
            MPI_Send(&task, 1, MPI_INT, w, WORK, MPI_COMM_WORLD);
        for (; task < 500; task++) {
            MPI_Recv(&result, 1, MPI_DOUBLE, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
            MPI_Send(&task, 1, MPI_INT, status.MPI_SOURCE, WORK, MPI_COMM_WORLD);
        }
        for (int w = 1; w < size; w++)
            MPI_Recv(&result, 1, MPI_DOUBLE, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
        for (int w = 1; w < size; w++)
            MPI_Send(NULL, 0, MPI_INT, w, STOP, MPI_COMM_WORLD);
    } else
        for (;;) {
            MPI_Recv(&task, 1, MPI_INT, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
            if (status.MPI_TAG == STOP)
                break;
            result = task;
            MPI_Send(&result, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
        }
    MPI_Finalize();
    return 0;
}
