// options: -n 2
// verdict: verified
/* Rank 0 tells the I/O ranks which file to open. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_NAME 64

static void request_open(char *path, int mode, MPI_Comm comm)
{
    int length = strlen(path);
    MPI_Bcast(&length, 1, MPI_INT, 0, comm);
    MPI_Bcast(path, length + 1, MPI_CHAR, 0, comm);
    MPI_Bcast(&mode, 1, MPI_INT, 0, comm);
}

static void serve_open(MPI_Comm comm)
{
    int length, mode;
    MPI_Bcast(&length, 1, MPI_INT, 0, comm);
    char *path = malloc(length + 1);
    MPI_Bcast(path, length + 1, MPI_CHAR, 0, comm);
    MPI_Bcast(&mode, 1, MPI_INT, 0, comm);
    printf("opening %.*s in mode %d\n", MAX_NAME, path, mode);
    free(path);
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    if (rank == 0)
        request_open(argc > 1 ? argv[1] : "history.nc", 1, MPI_COMM_WORLD);
    else
        serve_open(MPI_COMM_WORLD);

    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
