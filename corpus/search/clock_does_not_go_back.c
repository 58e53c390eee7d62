// With no time to fill, each rank leaves after one pass whatever its clock says.
// options: -n 4
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    double start = MPI_Wtime(), least = 0;
    do MPI_Barrier(MPI_COMM_WORLD);
    while (MPI_Wtime() - start < least);
    MPI_Finalize();
    return 0;
}
