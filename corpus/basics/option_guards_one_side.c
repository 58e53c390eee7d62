// options: -n 100
// verdict: error

#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int mode = argc > 1 ? atoi(argv[1]) : 0;
    if (rank == 0)
        MPI_Send(&x, 1, MPI_INT, mode == 0 ? 1 : 2, 0, MPI_COMM_WORLD);
    if (mode <= 1) {
        if (rank == 1)
            MPI_Recv(&x, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); // expect: deadlock|unreceived-message
    } else if (rank == 2) {
        MPI_Recv(&x, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }

    MPI_Finalize();
    return 0;
}
