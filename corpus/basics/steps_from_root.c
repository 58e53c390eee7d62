// options: -n 100
// verdict: verified
// safe: 1..
// proved: yes

#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    int steps = 0, x = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank == 0)
        steps = argc > 1 ? atoi(argv[1]) : 10;
    MPI_Bcast(&steps, 1, MPI_INT, 0, MPI_COMM_WORLD);
    for (int step = 0; step < steps; step++) {
        if (rank > 0)
            MPI_Recv(&x, 1, MPI_INT, rank - 1, step % 8, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (rank < size - 1)
            MPI_Send(&x, 1, MPI_INT, rank + 1, step % 8, MPI_COMM_WORLD);
        if (step % 5 == 0)
            MPI_Barrier(MPI_COMM_WORLD);
    }

    MPI_Finalize();
    return 0;
}
