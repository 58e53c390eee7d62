// options: -fopenmp -n 3
// verdict: verified|bounded
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <omp.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int peer = (rank + 1) % size, v = 0, w, hist[64] = {0};
#pragma omp parallel private(peer)
    {
        peer = omp_get_thread_num() % 64;
        hist[peer] = 1;
    }
    MPI_Sendrecv(hist, 1, MPI_INT, peer, 0, &w, 1, MPI_INT, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
    return 0;
}
