// options: -n 100
// verdict: verified|bounded

#include <mpi.h>
#include <stdlib.h>

enum { READY, WORK, STOP };

int main(int argc, char **argv)
{
    int rank, size;
    int task;
    double result = 0;
    MPI_Status status;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank == 0) {
        int tasks = argc > 1 ? atoi(argv[1]) : 20, next = 0, busy = size - 1;
        while (busy > 0) {
            MPI_Recv(&result, 1, MPI_DOUBLE, MPI_ANY_SOURCE, READY, MPI_COMM_WORLD, &status);
            if (next < tasks) {
                MPI_Send(&next, 1, MPI_INT, status.MPI_SOURCE, WORK, MPI_COMM_WORLD);
                next++;
            } else {
                MPI_Send(NULL, 0, MPI_INT, status.MPI_SOURCE, STOP, MPI_COMM_WORLD);
                busy--;
            }
        }
    } else {
        for (;;) {
            MPI_Send(&result, 1, MPI_DOUBLE, 0, READY, MPI_COMM_WORLD);
            MPI_Recv(&task, 1, MPI_INT, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
            if (status.MPI_TAG == STOP)
                break;
            result = task * 0.5;
        }
    }

    MPI_Finalize();
    return 0;
}
