// options: -n 200
// verdict: verified
/* Transposes a block matrix by exchanging one block with each rank in turn. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BLOCK 4

static int label(int from, int to, int size)
{
    return (from * size + to) & 0x7fff;
}

static void transpose(const double *in, double *out, MPI_Comm comm)
{
    int rank, size;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);

    memcpy(out + rank * BLOCK, in + rank * BLOCK, BLOCK * sizeof *in);
    for (int step = 1; step < size; step++) {
        int to = (rank + step) % size;
        int from = (rank + size - step) % size;
        MPI_Sendrecv(in + to * BLOCK, BLOCK, MPI_DOUBLE, to, label(rank, to, size),
                     out + from * BLOCK, BLOCK, MPI_DOUBLE, from, label(from, rank, size),
                     comm, MPI_STATUS_IGNORE);
    }
}

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    double *row = malloc(size * BLOCK * sizeof *row);
    double *column = malloc(size * BLOCK * sizeof *column);
    for (int i = 0; i < size * BLOCK; i++)
        row[i] = rank + 0.001 * i;

    transpose(row, column, MPI_COMM_WORLD);
    if (rank == 0)
        printf("corner %g\n", column[size * BLOCK - 1]);

    free(column);
    free(row);
    MPI_Finalize();
    return 0;
}
