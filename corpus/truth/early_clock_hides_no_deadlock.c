// The run survives a clock that is read too early, so the deadlock behind it is told as well.
// options: -n 2
// verdict: error
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank;
    double start = MPI_Wtime(); // expect: call-order
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Recv(&start, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); // expect: deadlock
    MPI_Finalize();
    return 0;
}
