// options: -n 3
// verdict: error
// The root is a sum with a truth value in it, which comes from a message.
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size, mine, all[64], data;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Sendrecv(&rank, 1, MPI_INT, (rank + 2) % size, 0, &mine, 1, MPI_INT, (rank + size - 2 % size) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Gather(&mine, 1, MPI_INT, all, 1, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Scatter(all, 1, MPI_INT, &mine, 1, MPI_INT, 0 - (size > 4), MPI_COMM_WORLD);
    data = mine & 3;
    MPI_Bcast(&data, 1, MPI_INT, size - 1 + (mine == 2 && 1), MPI_COMM_WORLD); // expect: invalid-rank
    MPI_Finalize();
}
