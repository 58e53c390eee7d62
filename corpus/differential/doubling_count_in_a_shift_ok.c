// The number of doublings comes from an input. Its constant must not let a shift grow too wide.
// options: -n 3
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int size, value = 0, input = atoi(argv[1]);
    MPI_Init(&argc, &argv);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (input < 0 || input > 3)
        MPI_Abort(MPI_COMM_WORLD, 1);
    for (int width = 1; width <= input; width *= 2) {
        MPI_Barrier(MPI_COMM_WORLD);
        if (width % 2 == 0)
            MPI_Bcast(&value, 1, MPI_INT, 0, MPI_COMM_WORLD);
    }
    MPI_Finalize();
    return 0;
}
