// options: -n 4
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
    int n = 800000000, v = 0;
    int lo = rank * n / size, hi = (rank + 1) * n / size, count = (hi - lo) / 1000000; // expect: invalid-argument
    char *mine = malloc(800), *other = malloc(800);
    MPI_Sendrecv(mine, count, MPI_CHAR, (rank + 1) % size, 0, other, 800, MPI_CHAR, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
