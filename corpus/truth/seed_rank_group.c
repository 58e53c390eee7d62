// options: -n 4
// verdict: verified|bounded
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm team;
    int n;
    double v = rank;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &team);
    MPI_Comm_size(team, &n);
    srand(17 + rank % 2);
    int sweeps = 1 + rand() % 4;
    for (int t = 0; t < sweeps; t++) MPI_Allreduce(MPI_IN_PLACE, &v, 1, MPI_DOUBLE, MPI_SUM, team);
    MPI_Comm_free(&team);
    MPI_Finalize();
    return 0;
}
