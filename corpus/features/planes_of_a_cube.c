// A grid in three dimensions is cut into planes, and neighbours exchange values.
// options: -n 12
// verdict: verified
#include <mpi.h>

/* A wrong value becomes a finding. */
static void require(int holds) {
    if (!holds)
        MPI_Barrier(MPI_COMM_NULL);
}

int main(int argc, char **argv) {
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int dims[3] = {0, 0, 0}, periods[3] = {1, 0, 1}, keep[3] = {1, 0, 1}, at[3], back, members, in[6];
    MPI_Comm cube, plane;
    MPI_Dims_create(size, 3, dims);
    require(size != 12 || (dims[0] == 3 && dims[1] == 2 && dims[2] == 2));
    MPI_Cart_create(MPI_COMM_WORLD, 3, dims, periods, 0, &cube);
    MPI_Cart_coords(cube, rank, 3, at);
    at[0] += dims[0];
    MPI_Cart_rank(cube, at, &back);
    require(back == rank);
    MPI_Cart_sub(cube, keep, &plane);
    MPI_Comm_size(plane, &members);
    require(members == dims[0] * dims[2]);
    MPI_Neighbor_allgather(&rank, 1, MPI_INT, in, 1, MPI_INT, cube);
    MPI_Comm_free(&plane);
    MPI_Comm_free(&cube);
    MPI_Finalize();
    return 0;
}
