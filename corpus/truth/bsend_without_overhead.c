// options: -n 2
// verdict: error
/* MPI 4.0, 3.6.1: each buffered message takes its packed size and MPI_BSEND_OVERHEAD. */
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    static double data[1000];
    if (rank == 0) {
        int bytes = sizeof data;
        void *room = malloc(bytes);
        MPI_Buffer_attach(room, bytes);
        MPI_Bsend(data, 1000, MPI_DOUBLE, 1, 0, MPI_COMM_WORLD); // expect: buffer-overflow
        MPI_Buffer_detach(&room, &bytes);
        free(room);
    } else if (rank == 1) {
        MPI_Recv(data, 1000, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
