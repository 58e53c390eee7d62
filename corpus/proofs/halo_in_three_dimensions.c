// A shift along each axis of a box that MPI chooses.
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
    int dims[3] = {0, 0, 0}, periodic[3] = {0, 0, 0};
    MPI_Comm box;
    MPI_Dims_create(size, 3, dims);
    MPI_Cart_create(MPI_COMM_WORLD, 3, dims, periodic, 0, &box);
    double face = 0, halo;
    for (int axis = 0; axis < 3; axis++) {
        int from, to;
        MPI_Cart_shift(box, axis, 1, &from, &to);
        MPI_Sendrecv(&face, 1, MPI_DOUBLE, to, 0, &halo, 1, MPI_DOUBLE, from, 0, box, MPI_STATUS_IGNORE);
    }
    MPI_Comm_free(&box);
    MPI_Finalize();
    return 0;
}
