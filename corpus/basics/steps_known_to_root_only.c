// options: -n 100
// verdict: error

#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    int steps = 10, x = 0, y;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank == 0)
        steps = argc > 1 ? atoi(argv[1]) : 10;
    for (int step = 0; step < steps; step++)
        MPI_Allreduce(&x, &y, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD); // expect: collective-mismatch|deadlock

    MPI_Finalize();
    return 0;
}
