// options: -n 4 -fopenmp
// verdict: error
#include <mpi.h>

/* On one thread this is fine. On two, ranks may enter the collectives in different orders. */
int main(int argc, char **argv)
{
    int provided, steps = 3;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_MULTIPLE, &provided);

#pragma omp parallel sections
    {
#pragma omp section
        MPI_Bcast(&steps, 1, MPI_INT, 0, MPI_COMM_WORLD);
#pragma omp section
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    }

    MPI_Finalize();
    return 0;
}
