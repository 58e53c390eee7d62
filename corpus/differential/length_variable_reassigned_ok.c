// One variable holds three lengths in turn, and the protocol must tell them apart.
// options: -n 3
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    double cells[200] = {0};
    int width = atoi(argv[1]);
    if (width < 1 || width > 50)
        MPI_Abort(MPI_COMM_WORLD, 1);
    MPI_Bcast(cells, width, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    width *= 3;
    MPI_Bcast(cells, width, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    width += 2;
    MPI_Bcast(cells, width, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
