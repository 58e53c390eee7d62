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
    char name[32];
    int steps = 0;
    double v = rank;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &team);
    sprintf(name, "member%d.cfg", rank % 2);
    FILE *f = fopen(name, "r");
    if (!f || fscanf(f, "%d", &steps) != 1) MPI_Abort(MPI_COMM_WORLD, 1);
    for (int t = 0; t < steps; t++) MPI_Allreduce(MPI_IN_PLACE, &v, 1, MPI_DOUBLE, MPI_SUM, team);
    MPI_Comm_free(&team);
    MPI_Finalize();
    return 0;
}
