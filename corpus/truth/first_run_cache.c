// options: -n 4
// verdict: error|inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double table[8] = {0};
    FILE *f = fopen("table.cache", "rb");
    if (f) {
        if (fread(table, sizeof(double), 8, f) != 8) table[0] = 0;
        fclose(f);
    } else {
        if (rank == 0) {
            for (int i = 0; i < 8; i++) table[i] = i * i;
            f = fopen("table.cache", "wb");
            fwrite(table, sizeof(double), 8, f);
            fclose(f);
        }
        MPI_Bcast(table, 8, MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    }
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
