// With -v, only rank 0 reaches the barrier.
// options: -n 2
// verdict: error
#include <mpi.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    int rank, option, verbose = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    while ((option = getopt(argc, argv, "qv")) != -1)
        if (option == 'v')
            verbose = 1;
    if (verbose && rank == 0)
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
