// options: -n 4
// verdict: verified
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double x = rank, s;
    if (rank == 0) {
        FILE *f = fopen("results/out.dat", "w");
        if (!f) { perror("results/out.dat"); MPI_Finalize(); return 0; }
        fclose(f);
    }
    MPI_Allreduce(&x, &s, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
