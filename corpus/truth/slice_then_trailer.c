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
    double mine[8], x = 1, s;
    int steps = 0;
    FILE *f = fopen("field.bin", "rb");
    if (!f) MPI_Abort(MPI_COMM_WORLD, 1);
    fseek(f, rank * sizeof mine, SEEK_CUR);
    if (fread(mine, sizeof mine, 1, f) != 1) MPI_Abort(MPI_COMM_WORLD, 1);
    fseek(f, -(long)sizeof steps, SEEK_END);
    if (fread(&steps, sizeof steps, 1, f) != 1) MPI_Abort(MPI_COMM_WORLD, 1);
    fclose(f);
    for (int t = 0; t < steps; t++) MPI_Allreduce(&x, &s, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
