// options: -fopenmp -n 2
// verdict: verified
// The root is 0 only if each clause has done what it says.
#include <mpi.h>

#define PARALLEL _Pragma("omp parallel private(scratch)")

int global = 1;

int main(int argc, char **argv)
{
    int i = 7, scratch = 5, first = 2, last = 0, sum = 4, pair[2] = {1, 2};
    MPI_Init(&argc, &argv);
#pragma omp parallel for private(global) firstprivate(first, pair) lastprivate(last) reduction(+ : sum)
    for (i = 0; i < 3; i++) {
        global = first + pair[0] + i;
        last = global;
        sum += 2;
        pair[1] = 0;
    }
    PARALLEL
    scratch = 6;
    int right = i == 7 && scratch == 5 && global == 1 && last == 5 && sum == 10 && pair[1] == 2;
    MPI_Bcast(&sum, 1, MPI_INT, right ? 0 : -1, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
