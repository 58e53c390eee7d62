// options: -n 4
// verdict: verified
/* An allgather around a ring, for any datatype. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define COUNT 256

static void ring_allgather(const void *own, void *all, int count, MPI_Datatype type, MPI_Comm comm)
{
    int rank, size;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    int width;
    MPI_Type_size(type, &width);
    size_t stride = (size_t)count * width;
    char *base = all;

    memcpy(base + rank * stride, own, stride);
    for (int step = 0; step < size - 1; step++) {
        int out = (rank + size - step) % size;
        int in = (rank + size - step - 1) % size;
        MPI_Sendrecv(base + out * stride, count, type, (rank + 1) % size, step,
                     base + in * stride, count, type, (rank + size - 1) % size, step,
                     comm, MPI_STATUS_IGNORE);
    }
}

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    short *levels = malloc(COUNT * sizeof *levels);
    short *all = malloc((size_t)size * COUNT * sizeof *all);
    for (int i = 0; i < COUNT; i++)
        levels[i] = rank + 1;

    ring_allgather(levels, all, COUNT, MPI_SHORT, MPI_COMM_WORLD);
    if (rank == 0)
        printf("last level %d\n", all[size * COUNT - 1]);

    free(all);
    free(levels);
    MPI_Finalize();
    return 0;
}
