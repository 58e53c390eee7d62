// options: -n 4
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
    int root = argc > 1 ? abs(atoi(argv[1]) % size) : 0, v = 0, w;
    MPI_Bcast(&v, 1, MPI_INT, root, MPI_COMM_WORLD);
    if (rank != root) MPI_Send(&v, 1, MPI_INT, root, 0, MPI_COMM_WORLD);
    else for (int p = 0; p < size; p++) if (p != root) MPI_Recv(&w, 1, MPI_INT, p, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
