// options: -n 100
// verdict: error|inconclusive

#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0, y = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    double residual = rand() / (double)RAND_MAX + rank * rank;
    while (residual > 1e-3) {
        MPI_Allreduce(&x, &y, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD); // expect: collective-mismatch|deadlock
        residual /= 2;
    }

    MPI_Finalize();
    return 0;
}
