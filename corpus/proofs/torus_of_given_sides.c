// A periodic grid of three dimensions, made by hand, whose sides come from the command line.
// verdict: verified
// safe: 1..
// proved: yes
#include <mpi.h>
#include <stdlib.h>

static int side[3], place[3];

static int neighbour(int dx, int dy, int dz)
{
    int x = (place[0] + dx + side[0]) % side[0];
    int y = (place[1] + dy + side[1]) % side[1];
    int z = (place[2] + dz + side[2]) % side[2];
    return x + side[0] * (y + side[1] * z);
}

static void shift(int to, int from)
{
    double face = 0, halo;
    MPI_Sendrecv(&face, 1, MPI_DOUBLE, to, 0, &halo, 1, MPI_DOUBLE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (argc != 4)
        MPI_Abort(MPI_COMM_WORLD, 1);
    for (int axis = 0; axis < 3; axis++)
        side[axis] = atoi(argv[axis + 1]);
    if (side[0] < 1 || side[1] < 1 || side[2] < 1 || side[0] * side[1] * side[2] != size)
        MPI_Abort(MPI_COMM_WORLD, 1);
    place[0] = rank % side[0];
    place[1] = rank / side[0] % side[1];
    place[2] = rank / side[0] / side[1];
    shift(neighbour(1, 0, 0), neighbour(-1, 0, 0));
    shift(neighbour(0, 1, 0), neighbour(0, -1, 0));
    shift(neighbour(0, 0, 1), neighbour(0, 0, -1));
    MPI_Finalize();
    return 0;
}
