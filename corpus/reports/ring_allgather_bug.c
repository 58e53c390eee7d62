// options: -n 4
// verdict: error

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static void my_allgather(int *all, int len, int rank, int size)
{
    int right = (rank + 1) % size;
    int left = (rank + size - 1) % size;

    for (int step = 0; step < size - 1; step++) {
        int out = (rank - step + size) % size;
        int in = (out + size - 1) % size;
        MPI_Send(all + out * len, len, MPI_INT, right, step, MPI_COMM_WORLD); // expect: buffering-deadlock
        MPI_Recv(all + in * len, len, MPI_INT, left, step, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
}

int main(int argc, char **argv)
{
    int rank, size, len = 16;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank == 0 && argc > 1) {
        len = atoi(argv[1]);
        if (len < 1 || len > 100000)
            len = 16;
    }
    MPI_Bcast(&len, 1, MPI_INT, 0, MPI_COMM_WORLD);

    int *all = calloc((size_t)len * size, sizeof(int));
    for (int i = 0; i < len; i++)
        all[rank * len + i] = rank;

    double t0 = MPI_Wtime();
    my_allgather(all, len, rank, size);
    if (rank == 0)
        printf("last entry %d, %.6f s\n", all[len * size - 1], MPI_Wtime() - t0);

    free(all);
    MPI_Finalize();
    return 0;
}
