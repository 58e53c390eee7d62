// What a function without a body writes to one object says nothing of another.
// options: -n 2
// verdict: inconclusive
#include <mpi.h>

void bounds(int *low, int *high);

int main(int argc, char **argv)
{
    int low, high;
    MPI_Init(&argc, &argv);
    bounds(&low, &high);
    if (low != high)
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
