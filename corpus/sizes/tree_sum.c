// options: -n 100
// verdict: verified
// safe: 1..

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0, y = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    for (int stride = 1; stride < size; stride *= 2) {
        if (rank % (2 * stride) != 0) {
            MPI_Send(&x, 1, MPI_INT, rank - stride, 0, MPI_COMM_WORLD);
            break;
        }
        if (rank + stride < size) {
            MPI_Recv(&y, 1, MPI_INT, rank + stride, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            x += y;
        }
    }

    MPI_Finalize();
    return 0;
}
