// The count is in bytes, so most lengths that the program accepts overflow. No condition may excuse them.
// options: -n 4
// verdict: inconclusive
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    static double values[1000];
    int n = atoi(argv[1]);
    if (n < 0 || n > 1000)
        return 1;
    MPI_Init(&argc, &argv);
    MPI_Bcast(values, n * sizeof(double), MPI_DOUBLE, 0, MPI_COMM_WORLD); // expect: buffer-overflow
    MPI_Finalize();
    return 0;
}
