// options: -n 2 --assume "N <= 3"
// verdict: verified|bounded
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static int blocks_of(int who)
{
    char name[32];
    int n;
    sprintf(name, "part%d.txt", who);
    FILE *f = fopen(name, "r");
    if (!f || fscanf(f, "%d", &n) != 1) MPI_Abort(MPI_COMM_WORLD, 1);
    fclose(f);
    return n;
}
int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double v = 0;
    if (rank == 0) {
        for (int p = 1; p < size; p++)
            for (int k = blocks_of(p); k > 0; k--) MPI_Recv(&v, 1, MPI_DOUBLE, p, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    } else
        for (int k = blocks_of(rank); k > 0; k--) MPI_Send(&v, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
