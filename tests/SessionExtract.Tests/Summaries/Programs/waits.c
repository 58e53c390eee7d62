#include <mpi.h>

void waits_for_both(int *in, int *out, int peer, MPI_Comm comm)
{
    MPI_Request requests[2];
    MPI_Irecv(in, 1, MPI_INT, peer, 0, comm, &requests[0]); // Completion Proved
    if (peer > 0)
        MPI_Isend(out, 1, MPI_INT, peer, 0, comm, requests + 1); // Completion Proved
    else
        requests[1] = MPI_REQUEST_NULL;
    MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
}

void waits_in_each_pass(int rounds, MPI_Comm comm)
{
    for (int i = 0; i < rounds; i++) {
        MPI_Request request;
        MPI_Ibarrier(comm, &request); // Completion Proved
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

void waits_after_the_last_pass(int rounds, MPI_Comm comm)
{
    MPI_Request request;
    for (int i = 0; i < rounds; i++)
        MPI_Ibarrier(comm, &request); // Completion Open
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

void waits_for_any(MPI_Comm comm)
{
    MPI_Request requests[2];
    int index;
    MPI_Ibarrier(comm, &requests[0]); // Completion Open
    MPI_Ibarrier(comm, &requests[1]); // Completion Open
    MPI_Waitany(2, requests, &index, MPI_STATUS_IGNORE);
}

void waits_for_some(int count, MPI_Comm comm)
{
    MPI_Request requests[2];
    MPI_Ibarrier(comm, &requests[1]); // Completion Open
    MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
}

void leaves_early(int gives_up, MPI_Comm comm)
{
    MPI_Request request;
    MPI_Ibarrier(comm, &request); // Completion Open
    if (gives_up)
        return;
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

static void forget(MPI_Request *request) { *request = MPI_REQUEST_NULL; }

void forgets(MPI_Comm comm)
{
    MPI_Request request;
    MPI_Ibarrier(comm, &request); // Completion Open
    forget(&request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}
