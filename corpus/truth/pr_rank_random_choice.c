// options: -n 4
// verdict: verified
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int v = 0;
    srand(rank + time(NULL));
    if (rank == 0) for (int p = 1; p < size; p++) {
        int has;
        MPI_Recv(&has, 1, MPI_INT, p, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (has) MPI_Recv(&v, 1, MPI_INT, p, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    } else {
        int has = rand() % 2;
        MPI_Send(&has, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
        if (has) MPI_Send(&v, 1, MPI_INT, 0, 1, MPI_COMM_WORLD);
    }
    MPI_Finalize();
    return 0;
}
