// Workers ask for each task and send its result apart. The hub tells the two by their tags.
// options: -n 1000
// verdict: verified
// safe: 1..
// proved: yes
// least: 2
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    enum { ASK, RESULT, JOB, STOP };
    MPI_Status status;
    int value, next = 0, stopped = 0;
    if (rank == 0)
        while (stopped < size - 1) {
            MPI_Recv(&value, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
            if (status.MPI_TAG == RESULT)
                printf("%d\n", value);
            else if (next < 64) {
                MPI_Send(&next, 1, MPI_INT, status.MPI_SOURCE, JOB, MPI_COMM_WORLD);
                next++;
            } else {
                MPI_Send(&next, 1, MPI_INT, status.MPI_SOURCE, STOP, MPI_COMM_WORLD);
                stopped++;
            }
        }
    else
        for (;;) {
            MPI_Send(&rank, 1, MPI_INT, 0, ASK, MPI_COMM_WORLD);
            MPI_Recv(&value, 1, MPI_INT, 0, MPI_ANY_TAG, MPI_COMM_WORLD, &status);
            if (status.MPI_TAG == STOP)
                break;
            value *= value;
            MPI_Send(&value, 1, MPI_INT, 0, RESULT, MPI_COMM_WORLD);
        }
    MPI_Finalize();
    return 0;
}
