// options: -n 3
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
    int *need = calloc(size, sizeof(int)), k = 0;
    double *in = malloc(size * 500 * sizeof(double)), out[500] = {0};
    MPI_Request *q = malloc(2 * size * sizeof *q);
    srand(rank + 1);
    for (int i = 0; i < 500; i++) need[rand() % size]++;
    for (int p = 0; p < size; p++) if (p != rank) {
        MPI_Irecv(in + 500 * p, need[p], MPI_DOUBLE, p, 0, MPI_COMM_WORLD, &q[k++]);
        MPI_Isend(out, need[p], MPI_DOUBLE, p, 0, MPI_COMM_WORLD, &q[k++]); // expect: truncation
    }
    MPI_Waitall(k, q, MPI_STATUSES_IGNORE);
    MPI_Finalize();
    return 0;
}
