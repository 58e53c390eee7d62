// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <pthread.h>

static double field[100], in[100];
static void *work(void *p) { for (int i = 0; i < 100; i++) field[i] += 1; return NULL; } // expect: buffer-race
int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    pthread_t th;
    MPI_Request q;
    MPI_Isend(field, 100, MPI_DOUBLE, (rank + 1) % size, 0, MPI_COMM_WORLD, &q);
    pthread_create(&th, NULL, work, NULL);
    pthread_join(th, NULL);
    MPI_Recv(in, 100, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Wait(&q, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
