// options: -n 2
// verdict: error
/* MPI 4.0, 6.13: the calls that initialise persistent collectives are collective, and must come in one order. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int a = rank, sum = 0, b = rank;
    MPI_Request r[2];
    if (rank == 0) {
        MPI_Allreduce_init(&a, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD, MPI_INFO_NULL, &r[0]); // expect: collective-mismatch
        MPI_Barrier_init(MPI_COMM_WORLD, MPI_INFO_NULL, &r[1]);
    } else {
        MPI_Barrier_init(MPI_COMM_WORLD, MPI_INFO_NULL, &r[1]);
        MPI_Allreduce_init(&a, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD, MPI_INFO_NULL, &r[0]);
    }
    MPI_Start(&r[0]);
    MPI_Wait(&r[0], MPI_STATUS_IGNORE);
    MPI_Start(&r[1]);
    MPI_Wait(&r[1], MPI_STATUS_IGNORE);
    MPI_Request_free(&r[0]);
    MPI_Request_free(&r[1]);
    MPI_Finalize();
    return 0;
}
