// options: -n 4
// verdict: error|inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double state[8] = {0};
    if (rank == 0) {
        FILE *f = fopen("restart.marker", "w");
        fprintf(f, "running\n");
        fclose(f);
    }
    if (access("restart.marker", F_OK) == 0) MPI_Bcast(state, 8, MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == 0) remove("restart.marker");
    MPI_Finalize();
    return 0;
}
