// One value is both a root and a number of passes. A constant for it could name a rank that does not exist.
// options: -n 3
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int size, value = 0, input = atoi(argv[1]);
    MPI_Init(&argc, &argv);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int root = (input & 3) % size;
    MPI_Bcast(&value, 1, MPI_INT, root, MPI_COMM_WORLD);
    for (int pass = 0; pass < root; pass++)
        MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
