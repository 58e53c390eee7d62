// options: -n 2
// verdict: error
// Each rank has its own standard input. The condition tests two things that one call reads from it.
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    int level = 0;
    MPI_Init(&argc, &argv);
    if (scanf("%d", &level) == 1 && level > 3)
        MPI_Barrier(MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
