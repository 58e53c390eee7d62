// A message is sent from a temporary.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <vector>

static std::vector<double> edge(int rank) { return std::vector<double>(8, rank); }

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Request request;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    std::vector<double> halo(8);
    MPI_Isend(edge(rank).data(), 8, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD, &request); // expect: buffer-race
    MPI_Recv(halo.data(), 8, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Finalize();
}
