// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int *cnt = malloc(size * sizeof(int)), *dsp = malloc(size * sizeof(int));
    int *a = calloc(size, sizeof(int)), *b = calloc(size, sizeof(int));
    MPI_Request q;
    for (int p = 0; p < size; p++) { cnt[p] = 1; dsp[p] = p; }
    MPI_Ialltoallv(a, cnt, dsp, MPI_INT, b, cnt, dsp, MPI_INT, MPI_COMM_WORLD, &q);
    free(cnt); // expect: buffer-race
    free(dsp); // expect: buffer-race
    MPI_Wait(&q, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
