// Ranks that share a seed draw the same roots.
// options: -n 3
// verdict: verified
#include <mpi.h>
#include <stdlib.h>
#include <time.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int seed = time(NULL), value = 0;
    MPI_Bcast(&seed, 1, MPI_INT, 0, MPI_COMM_WORLD);
    srand(seed);
    for (int round = 0; round < 2; round++)
        MPI_Bcast(&value, 1, MPI_INT, rand() % size, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
