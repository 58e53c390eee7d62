// The master and the workers count their rounds in loops of their own.
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    enum { TASK, RESULT };
    int rounds = argc > 1 ? atoi(argv[1]) : 3, x = 0;
    if (rank == 0) {
        for (int round = 0; round < rounds; round++) {
            for (int worker = 1; worker < size; worker++)
                MPI_Send(&x, 1, MPI_INT, worker, TASK, MPI_COMM_WORLD);
            for (int worker = 1; worker < size; worker++)
                MPI_Recv(&x, 1, MPI_INT, worker, RESULT, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
    } else {
        for (int round = 0; round < rounds; round++) {
            MPI_Recv(&x, 1, MPI_INT, 0, TASK, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            MPI_Send(&x, 1, MPI_INT, 0, RESULT, MPI_COMM_WORLD);
        }
    }
    MPI_Finalize();
    return 0;
}
