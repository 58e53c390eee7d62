// Constants at the ends of 64 bits are compared and narrowed as C has it.
// options: -n 3
// verdict: verified
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    int narrowed = rank ? 0 : 0x8000000000000000ul;
    if (narrowed || !(0x8000000000000000ul - rank))
        MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
