#include "mesh.h"

/* Needs an even number of processes. */
void swap(int rank)
{
    int out = rank, in;
    MPI_Sendrecv(&out, 1, MPI_INT, rank ^ 1, 0, &in, 1, MPI_INT, rank ^ 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}
