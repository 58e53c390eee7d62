// A pointer to a vector's elements is taken before the vector grows.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <vector>

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    std::vector<int> header(4), table(4);
    int *first = header.data(), *cells = table.data();
    table.resize(400);
    MPI_Bcast(first, 4, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Bcast(cells, 400, MPI_INT, 0, MPI_COMM_WORLD); // expect: invalid-argument
    MPI_Finalize();
}
