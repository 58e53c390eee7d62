// The send may still be reading its buffer when the function returns.
// options: -n 4
// verdict: bounded
#include <mpi.h>

static void tell(int peer)
{
    double news[8] = {0};
    MPI_Request request;
    MPI_Isend(news, 8, MPI_DOUBLE, peer, 0, MPI_COMM_WORLD, &request);
    MPI_Request_free(&request);
}

int main(int argc, char **argv)
{
    int rank, size;
    double heard[8];
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    tell((rank + 1) % size);
    MPI_Recv(heard, 8, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
