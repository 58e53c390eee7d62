// options: -n 2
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
    if (rank == 0)
        for (int p = 1; p < size; p++) {
            MPI_Status st;
            int n;
            MPI_Probe(p, 0, MPI_COMM_WORLD, &st);
            MPI_Get_count(&st, MPI_INT, &n);
            int *b = malloc(n);
            MPI_Recv(b, n, MPI_INT, p, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); // expect: buffer-overflow
            free(b);
        }
    else {
        int out[1000], n = 0;
        srand(rank);
        for (int i = 0; i < 1000; i++) if (rand() % 2) out[n++] = i;
        MPI_Send(out, n, MPI_INT, 0, 0, MPI_COMM_WORLD);
    }
    MPI_Finalize();
    return 0;
}
