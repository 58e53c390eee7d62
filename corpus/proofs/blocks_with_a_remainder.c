// The first ranks get one item more, and each block starts where the last one ends.
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int n = 1000, *counts = malloc(size * sizeof(int)), *places = malloc(size * sizeof(int));
    double *all = rank == 0 ? calloc(n, sizeof(double)) : NULL;
    for (int p = 0, offset = 0; p < size; p++) {
        counts[p] = n / size + (p < n % size);
        places[p] = offset;
        offset += counts[p];
    }
    double *own = malloc(counts[rank] * sizeof(double));
    MPI_Scatterv(all, counts, places, MPI_DOUBLE, own, counts[rank], MPI_DOUBLE, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
