// Any rank can be the sender, and the protocol must show each.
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
    int root = (atoi(argv[1]) & 3) % size, value = 0;
    if (rank != root)
        MPI_Recv(&value, 1, MPI_INT, root, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    else
        for (int other = 0; other < size; other++)
            if (other != root)
                MPI_Send(&value, 1, MPI_INT, other, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
