// options: -n 4 -fopenmp
// verdict: verified
// safe: 1..
#include <mpi.h>

int main(int argc, char **argv)
{
    int provided;
    double cells[64], sum = 0, total;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);

#pragma omp parallel
    {
#pragma omp for reduction(+ : sum)
        for (int i = 0; i < 64; i++) {
            cells[i] = 0.5 * i;
            sum += cells[i];
        }

#pragma omp master
        MPI_Allreduce(&sum, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    }

    MPI_Finalize();
    return 0;
}
