// options: -n 2
// verdict: inconclusive
// No command line has an option and no argument, so the barrier is never reached. That is not shown, but nor is it called an error.
#include <mpi.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (getopt(argc, argv, "a") == 'a' && argc < 2 && rank == 0)
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
}
