// options: -n 2
// verdict: error
/* MPI 4.0, 6.13: a persistent collective does not match a nonblocking one. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Request r;
    if (rank == 0) {
        MPI_Barrier_init(MPI_COMM_WORLD, MPI_INFO_NULL, &r); // expect: collective-mismatch
        MPI_Start(&r);
    } else {
        MPI_Ibarrier(MPI_COMM_WORLD, &r);
    }
    MPI_Wait(&r, MPI_STATUS_IGNORE);
    if (rank == 0)
        MPI_Request_free(&r);
    MPI_Finalize();
    return 0;
}
