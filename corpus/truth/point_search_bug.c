// options: -n 4
// verdict: error
/* A point-search module that keeps a communicator of its own and cleans up after itself. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

static struct {
    int ready;
    MPI_Comm comm;
    double low, high;
} search;

static void search_release(void)
{
    if (search.ready)
        MPI_Comm_free(&search.comm); // expect: call-order
    search.ready = 0;
}

static void search_setup(MPI_Comm comm)
{
    int rank, size;
    MPI_Comm_dup(comm, &search.comm); // expect: resource-leak
    MPI_Comm_rank(search.comm, &rank);
    MPI_Comm_size(search.comm, &size);
    search.low = (double)rank / size;
    search.high = (double)(rank + 1) / size;
    search.ready = 1;
    atexit(search_release);
}

static int search_owner(double x)
{
    int rank, owner;
    if (!search.ready)
        search_setup(MPI_COMM_WORLD);
    MPI_Comm_rank(search.comm, &rank);
    int claim = x >= search.low && x < search.high ? rank : -1;
    MPI_Allreduce(&claim, &owner, 1, MPI_INT, MPI_MAX, search.comm);
    return owner;
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    for (int i = 0; i < 3; i++) {
        int owner = search_owner(0.1 + 0.35 * i);
        if (rank == 0)
            printf("probe %d lies on rank %d\n", i, owner);
    }

    MPI_Finalize();
    return 0;
}
