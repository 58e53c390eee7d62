// One barrier met from two call sites.
// options: -n 8
// verdict: verified
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    for (int turn = 0; turn < me; turn++) MPI_Barrier(MPI_COMM_WORLD);
    printf("rank %d\n", me);
    for (int turn = me; turn < np; turn++) MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
