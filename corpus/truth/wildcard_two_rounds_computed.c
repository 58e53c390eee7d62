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
    int n = 0;
    if (rank == 0)
        for (int p = 1; p < size; p++) {
            MPI_Recv(&n, 1, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            double *b = malloc((n + 1) * sizeof(double));
            MPI_Recv(b, n, MPI_DOUBLE, MPI_ANY_SOURCE, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            free(b);
        }
    else {
        double out[1000];
        MPI_Request q[2];
        srand(rank);
        for (int i = 0; i < 1000; i++) if (rand() % 3 == 0) out[n++] = i;
        MPI_Isend(&n, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, &q[0]);
        MPI_Isend(out, n, MPI_DOUBLE, 0, 1, MPI_COMM_WORLD, &q[1]); // expect: truncation
        MPI_Waitall(2, q, MPI_STATUSES_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
