// The root's vector has a place for every rank but itself.
// options: -n 4
// verdict: error
#include <mpi.h>
#include <vector>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    std::vector<int> all;
    if (rank == 0)
        all.resize(size - 1);
    MPI_Gather(&rank, 1, MPI_INT, all.data(), 1, MPI_INT, 0, MPI_COMM_WORLD); // expect: buffer-overflow
    MPI_Finalize();
}
