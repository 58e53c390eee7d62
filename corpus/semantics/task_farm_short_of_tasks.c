// options: -n 100
// verdict: error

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
        int tasks = argc > 1 ? atoi(argv[1]) : 200, next = 0, done = 0;
        for (int worker = 1; worker < size && next < tasks; worker++, next++)
            MPI_Send(&next, 1, MPI_INT, worker, WORK, MPI_COMM_WORLD);
        for (; done < tasks; done++) {
            MPI_Recv(&result, 1, MPI_DOUBLE, MPI_ANY_SOURCE, READY, MPI_COMM_WORLD, &status);
            MPI_Send(&next, 1, MPI_INT, status.MPI_SOURCE, next < tasks ? WORK : STOP, MPI_COMM_WORLD);
            next++;
        }
    } else {
        for (;;) {
            MPI_Recv(&task, 1, MPI_INT, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &status); // expect: deadlock
            if (status.MPI_TAG == STOP)
                break;
            MPI_Send(&result, 1, MPI_DOUBLE, 0, READY, MPI_COMM_WORLD);
        }
    }

    MPI_Finalize();
    return 0;
}
