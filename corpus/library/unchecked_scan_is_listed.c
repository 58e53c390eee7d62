// options: -n 2
// verdict: verified
// If the file held no number, or were the one that rank 0 empties, the ranks would not agree on 'steps'.
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    int rank, steps;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    FILE *in = fopen(argv[1], "r");
    if (!in)
        MPI_Abort(MPI_COMM_WORLD, 1);
    fscanf(in, "%d", &steps);
    if (rank == 0)
        fclose(fopen(argv[2], "w"));
    for (int step = 0; step < steps; step++)
        MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
