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
    srand(rank + 1);
    int score = rand() % 1000 * size + rank, best;
    double sol = rank;
    MPI_Allreduce(&score, &best, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    if (score == best && rank != 0) MPI_Send(&sol, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
    if (rank == 0 && score != best) MPI_Recv(&sol, 1, MPI_DOUBLE, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
