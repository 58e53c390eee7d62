// options: -n 100
// verdict: verified
// safe: 2.. step 2
// proved: yes

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int half = size / 2;
    if (rank < half)
        MPI_Send(&x, 1, MPI_INT, rank + half, 0, MPI_COMM_WORLD);
    else
        MPI_Recv(&x, 1, MPI_INT, rank - half, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);

    MPI_Finalize();
    return 0;
}
