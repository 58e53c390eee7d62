// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    char buf[64];
    int pos = 0, steps = 0;
    double dt = 0;
    if (rank == 0) {
        steps = 5; dt = 0.5;
        MPI_Pack(&steps, 1, MPI_INT, buf, 64, &pos, MPI_COMM_WORLD);
        MPI_Pack(&dt, 1, MPI_DOUBLE, buf, 64, &pos, MPI_COMM_WORLD);
    }
    MPI_Bcast(buf, 64, MPI_PACKED, 0, MPI_COMM_WORLD);
    if (rank != 0) {
        MPI_Unpack(buf, 64, &pos, &dt, 1, MPI_DOUBLE, MPI_COMM_WORLD); // expect: type-mismatch
        MPI_Unpack(buf, 64, &pos, &steps, 1, MPI_INT, MPI_COMM_WORLD); // expect: type-mismatch
    }
    printf("%d %g\n", steps, dt);
    MPI_Finalize();
    return 0;
}
