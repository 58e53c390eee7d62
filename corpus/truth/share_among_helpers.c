// options: -n 4
// verdict: verified
/* Divides by the number of helpers, which is zero on one process: N = 1 dies of SIGFPE and must not be called safe. */
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv) {
  int me, np;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  MPI_Comm_size(MPI_COMM_WORLD, &np);
  int quota = 600 / (np - 1);
  printf("quota %d\n", quota);
  if (me == 0)
    for (int h = 1; h < np; h++) MPI_Send(&quota, 1, MPI_INT, h, 3, MPI_COMM_WORLD);
  else
    MPI_Recv(&quota, 1, MPI_INT, 0, 3, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  MPI_Finalize();
  return 0;
}
