// The exchange repeats only under one option. The protocol must show that it can.
// options: -n 2
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size, ball = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size != 2)
        MPI_Abort(MPI_COMM_WORLD, 1);
    int mode = atoi(argv[1]), times = mode == 4 ? atoi(argv[2]) : mode > 6;
    for (int length = 0; length <= 64; length = length ? 2 * length : 1) {
        if (length > 16)
            times = 1;
        MPI_Barrier(MPI_COMM_WORLD);
        for (int i = 0; rank == 0 && i < times; i++) {
            MPI_Send(&ball, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);
            MPI_Recv(&ball, 1, MPI_INT, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
        for (int i = 0; rank == 1 && i < times; i++) {
            MPI_Recv(&ball, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            MPI_Send(&ball, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
        }
    }
    MPI_Finalize();
    return 0;
}
