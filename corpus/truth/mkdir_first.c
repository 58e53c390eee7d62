// options: -n 4
// verdict: error|inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#include <sys/stat.h>
int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    struct stat st;
    if (stat("output", &st) != 0) {
        if (rank == 0) mkdir("output", 0755);
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    }
    double x = 1, s;
    MPI_Allreduce(&x, &s, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
