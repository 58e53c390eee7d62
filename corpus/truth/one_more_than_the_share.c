// Each worker gets one element more than its share. Only a length without a remainder shows it.
// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int n = atoi(argv[1]), share = n / size, *values = calloc(n, sizeof(int));
    if (rank == 0)
        for (int p = 1; p < size; p++)
            MPI_Send(values + p * share, share + 1, MPI_INT, p, 0, MPI_COMM_WORLD); // expect: buffer-overflow
    else
        MPI_Recv(values, share + 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
