// A binary tree whose ranks are counted from a root in the middle.
// verdict: verified
// safe: 1..
// proved: yes
// least: 2
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int root = size / 2, distance = (rank - root + size) % size;
    if (distance > 0)
        MPI_Recv(&value, 1, MPI_INT, ((distance - 1) / 2 + root) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (int child = 2 * distance + 1; child <= 2 * distance + 2; child++)
        if (child < size)
            MPI_Send(&value, 1, MPI_INT, (child + root) % size, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
