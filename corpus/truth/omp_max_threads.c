// options: -fopenmp -n 4
// verdict: error|inconclusive
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <omp.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    omp_set_num_threads(rank == 0 ? 1 : 2);
    int nt = omp_get_max_threads();
    double part[64] = {0}, sum[64];
    for (int t = 0; t < nt && t < 64; t++) MPI_Allreduce(&part[t], &sum[t], 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
