// options: -n 100
// verdict: verified
// safe: 1..4096
// proved: yes

#include <mpi.h>

#define TABLE 4096

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank == 0) {
        int listed = size < TABLE ? size : TABLE;
        for (int peer = 1; peer < listed; peer++)
            MPI_Send(&x, 1, MPI_INT, peer, 0, MPI_COMM_WORLD);
    } else {
        MPI_Recv(&x, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }

    MPI_Finalize();
    return 0;
}
