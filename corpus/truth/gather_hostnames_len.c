// options: -n 4
// verdict: inconclusive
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
    char name[MPI_MAX_PROCESSOR_NAME], *all = malloc(size * MPI_MAX_PROCESSOR_NAME);
    int len;
    MPI_Get_processor_name(name, &len);
    len = snprintf(name + len, 16, ":%d", (int)getpid() % (rank + 1) * 1000 + rank * 100) + len;
    MPI_Gather(name, len, MPI_CHAR, all, len, MPI_CHAR, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
