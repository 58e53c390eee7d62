// options: -n 2
// verdict: verified|bounded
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
    if (argc < 2 || size < 2) { MPI_Finalize(); return 0; }
    char c;
    if (rank == 0) for (char *p = argv[1]; *p; p++) MPI_Send(p, 1, MPI_CHAR, 1, 0, MPI_COMM_WORLD);
    if (rank == 1) for (size_t i = 0; i < strlen(argv[1]); i++) MPI_Recv(&c, 1, MPI_CHAR, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
