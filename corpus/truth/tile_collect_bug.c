// options: -n 6
// verdict: error
/* Collects a distributed single-precision field on rank 0 for output. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

enum { NX = 1500, NY = 1000, NZ = 80 };

static void collect(const void *tile, int items, int item_size, void *whole, MPI_Comm comm)
{
    int rank, size;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    int *counts = malloc(size * sizeof *counts);
    int *starts = malloc(size * sizeof *starts);

    MPI_Datatype unit = MPI_BYTE;
    int mine = items * item_size;
    MPI_Gather(&mine, 1, MPI_INT, counts, 1, MPI_INT, 0, comm);
    if (rank == 0) {
        starts[0] = 0;
        for (int r = 1; r < size; r++)
            starts[r] = starts[r - 1] + counts[r - 1];
    }
    MPI_Gatherv(tile, mine, unit, whole, counts, starts, unit, 0, comm); // expect: buffer-overflow
    free(starts);
    free(counts);
}

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size > 16) {
        if (rank == 0)
            fprintf(stderr, "at most 16 tiles are supported\n");
        MPI_Abort(MPI_COMM_WORLD, 2);
    }

    int items = NX * NY * NZ;
    float *tile = calloc(items, sizeof *tile);
    float *whole = rank == 0 ? calloc((size_t)items * size, sizeof *whole) : NULL;
    tile[0] = 280.0f + rank;

    collect(tile, items, sizeof *tile, whole, MPI_COMM_WORLD);
    if (rank == 0)
        printf("last tile starts with %g\n", whole[(size_t)items * (size - 1)]);

    free(whole);
    free(tile);
    MPI_Finalize();
    return 0;
}
