#include <mpi.h>

void shift(double *cell, int to, int from, MPI_Comm comm) {
    MPI_Sendrecv_replace(cell, 1, MPI_DOUBLE, to, 0, from, 0, comm, MPI_STATUS_IGNORE);
}
