// The sweep keeps clear of both halo rows, whatever the two sides of the grid are.
// options: -n 4
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int up = (rank + size - 1) % size, down = (rank + 1) % size;
    int width = atoi(argv[1]), rows = atoi(argv[2]) / size;
    double *old = calloc((rows + 2) * width, sizeof(double)), *next = calloc((rows + 2) * width, sizeof(double));
    MPI_Request requests[4];
    MPI_Irecv(old, width, MPI_DOUBLE, up, 0, MPI_COMM_WORLD, &requests[0]);
    MPI_Irecv(old + (rows + 1) * width, width, MPI_DOUBLE, down, 1, MPI_COMM_WORLD, &requests[1]);
    MPI_Isend(old + width, width, MPI_DOUBLE, up, 1, MPI_COMM_WORLD, &requests[2]);
    MPI_Isend(old + rows * width, width, MPI_DOUBLE, down, 0, MPI_COMM_WORLD, &requests[3]);
    for (int y = 2; y < rows; y++)
        for (int x = 1; x < width - 1; x++)
            next[y * width + x] = old[(y - 1) * width + x] + old[(y + 1) * width + x];
    MPI_Waitall(4, requests, MPI_STATUSES_IGNORE);
    MPI_Finalize();
    return 0;
}
