// What an input loop has ruled out cannot lead to a fault.
// options: -n 4
// verdict: verified
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv) {
    int me, np, root = -1, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    while (me == 0 && (root < 0 || root >= np)) scanf("%d", &root);
    MPI_Bcast(&root, 1, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Bcast(&value, 1, MPI_INT, root, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
