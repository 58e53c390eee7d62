// options: -n 2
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
    double mine = 0, s;
    int steps;
    FILE *f = fopen("rows.txt", "r");
    if (!f) MPI_Abort(MPI_COMM_WORLD, 1);
    for (int k = 0; k < 6; k++) {
        int got = k % size == rank ? fscanf(f, "%lf", &mine) : fscanf(f, "%*f");
        if (got == EOF) MPI_Abort(MPI_COMM_WORLD, 1);
    }
    if (fscanf(f, "%d", &steps) != 1) MPI_Abort(MPI_COMM_WORLD, 1);
    fclose(f);
    MPI_Bcast(&steps, 1, MPI_INT, 0, MPI_COMM_WORLD);
    for (int t = 0; t < steps; t++) MPI_Allreduce(&mine, &s, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
