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
    int steps = 0;
    FILE *f = fopen("in.txt", "r");
    if (!f) MPI_Abort(MPI_COMM_WORLD, 1);
    int c = fgetc(f);
    if (rank == 0) ungetc(c, f);
    if (fscanf(f, "%d", &steps) != 1) steps = 0;
    for (int t = 0; t < steps; t++) MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
