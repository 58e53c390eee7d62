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
    char mine[64];
    double x = 1, s;
    FILE *f = fopen("field.bin", "rb");
    if (!f) MPI_Abort(MPI_COMM_WORLD, 1);
    fseek(f, rank * sizeof mine, SEEK_SET);
    if (fread(mine, 1, sizeof mine, f) == 0) mine[0] = 0;
    fseek(f, 0, SEEK_END);
    long rounds = ftell(f) / (64 * size);
    fclose(f);
    for (long t = 0; t < rounds; t++) MPI_Allreduce(&x, &s, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
