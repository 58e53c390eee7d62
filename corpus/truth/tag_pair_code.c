// options: -n 300
// verdict: verified
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int v = 1, w, r = (rank + 1) % size, l = (rank + size - 1) % size;
    MPI_Sendrecv(&v, 1, MPI_INT, r, rank * 1000000 + r, &w, 1, MPI_INT, l, l * 1000000 + rank, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
