// Each rank waits for its western and northern neighbours, on a grid whose width is the last factor of N that a loop finds.
// verdict: verified
// safe: 1..
// proved: yes
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int width = 1;
    for (int factor = 2; factor * factor <= size; factor++)
        if (size % factor == 0)
            width = factor;
    int x = rank % width, y = rank / width;
    double front = 0;
    if (x > 0)
        MPI_Recv(&front, 1, MPI_DOUBLE, rank - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (y > 0)
        MPI_Recv(&front, 1, MPI_DOUBLE, rank - width, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (x < width - 1)
        MPI_Send(&front, 1, MPI_DOUBLE, rank + 1, 0, MPI_COMM_WORLD);
    if (y < size / width - 1)
        MPI_Send(&front, 1, MPI_DOUBLE, rank + width, 1, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
