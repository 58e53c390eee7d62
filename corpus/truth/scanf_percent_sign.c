// options: -n 2
// verdict: verified|bounded
/* C17 7.21.6.2: %% skips white space before the sign. */
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int share = 0, root = -1;
    sscanf("50 % 1", "%d%%%d", &share, &root);
    MPI_Bcast(&share, 1, MPI_INT, root, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
