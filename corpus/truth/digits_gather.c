// options: -n 11
// verdict: error
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    char name[32], *all = malloc(32 * size);
    int len = sprintf(name, "worker%d", rank) + 1;
    MPI_Gather(name, len, MPI_CHAR, all, len, MPI_CHAR, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
