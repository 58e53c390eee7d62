// options: -n 4
// verdict: inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    char line[256] = "";
    if (rank == 0 && !fgets(line, sizeof line, stdin)) line[0] = 0;
    MPI_Bcast(line, strlen(line) + 1, MPI_CHAR, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
