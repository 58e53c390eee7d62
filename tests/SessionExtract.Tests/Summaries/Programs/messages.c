#include <mpi.h>

static int add_up(void *data, MPI_Datatype type, MPI_Comm comm)
{
    return MPI_Allreduce(MPI_IN_PLACE, data, 1, type, MPI_SUM, comm); // BufferType Suspected
}

void types(int *counts, double *values, MPI_Comm comm)
{
    add_up(counts, MPI_INT, comm);
    add_up(values, MPI_INT, comm);
    MPI_Bcast(values, 2, MPI_DOUBLE, 0, comm); // BufferType Proved
    MPI_Bcast(values, 16, MPI_BYTE, 0, comm); // BufferType Proved
    MPI_Bcast(counts, 2, MPI_UNSIGNED, 0, comm); // BufferType Open
    MPI_Bcast(counts, -2, MPI_INT, 0, comm); // Count Suspected
}

void tags(int *data, int peer, MPI_Comm comm)
{
    MPI_Send(data, 1, MPI_INT, peer, 1, comm); // Tag Open
    MPI_Recv(data, 1, MPI_INT, peer, 1, comm, MPI_STATUS_IGNORE);
    MPI_Send(data, 1, MPI_INT, peer, 2, comm); // Tag Suspected
    MPI_Recv(data, 1, MPI_INT, peer, 3, comm, MPI_STATUS_IGNORE);
}

void pipeline(int *data, int step, int peer, MPI_Comm comm)
{
    MPI_Send(data, 1, MPI_INT, peer, step + 1, comm); // Tag Open
    MPI_Recv(data, 1, MPI_INT, peer, step, comm, MPI_STATUS_IGNORE);
}

void never_waits(MPI_Comm comm)
{
    MPI_Request request;
    MPI_Ibarrier(comm, &request); // Completion Suspected
}

void starts_twice(MPI_Comm comm)
{
    MPI_Request request;
    MPI_Ibarrier(comm, &request); // Completion Suspected
    MPI_Ibarrier(comm, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

void waits_if_started(int wanted, MPI_Comm comm)
{
    MPI_Request request;
    if (wanted)
        MPI_Ibarrier(comm, &request); // Completion Open
    if (wanted)
        MPI_Wait(&request, MPI_STATUS_IGNORE);
}

MPI_Request hands_over(MPI_Comm comm)
{
    MPI_Request request;
    MPI_Ibarrier(comm, &request); // Completion Open
    return request;
}
