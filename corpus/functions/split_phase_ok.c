// verdict: bounded
#include <mpi.h>

typedef struct { MPI_Comm comm; MPI_Request requests[2]; double out, in; } Shift;

void shift_begin(Shift *shift)
{
    int rank, size;
    MPI_Comm_rank(shift->comm, &rank);
    MPI_Comm_size(shift->comm, &size);
    MPI_Irecv(&shift->in, 1, MPI_DOUBLE, (rank + size - 1) % size, 5, shift->comm, &shift->requests[0]);
    MPI_Isend(&shift->out, 1, MPI_DOUBLE, (rank + 1) % size, 5, shift->comm, &shift->requests[1]);
}

void shift_end(Shift *shift)
{
    MPI_Waitall(2, shift->requests, MPI_STATUSES_IGNORE);
}

double shift_once(double value, MPI_Comm comm)
{
    Shift shift = {.comm = comm, .out = value};
    shift_begin(&shift);
    shift_end(&shift);
    return shift.in;
}
