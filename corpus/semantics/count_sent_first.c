// options: -n 100
// verdict: verified

#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    int count;
    double item = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank == 0) {
        for (int peer = 1; peer < size; peer++) {
            MPI_Recv(&count, 1, MPI_INT, peer, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            for (int i = 0; i < count; i++)
                MPI_Recv(&item, 1, MPI_DOUBLE, peer, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        }
    } else {
        count = rand() % 10;
        MPI_Send(&count, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
        for (int i = 0; i < count; i++)
            MPI_Send(&item, 1, MPI_DOUBLE, 0, 1, MPI_COMM_WORLD);
    }

    MPI_Finalize();
    return 0;
}
