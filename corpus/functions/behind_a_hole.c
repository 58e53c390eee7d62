// options: -n 4
// verdict: inconclusive
#include <mpi.h>

void library_solve(MPI_Comm comm);

int main(int argc, char **argv)
{
    int rank, steps = 3;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    library_solve(MPI_COMM_WORLD); // expect: unsupported
    if (rank == 0)
        MPI_Bcast(&steps, 1, MPI_INT, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
