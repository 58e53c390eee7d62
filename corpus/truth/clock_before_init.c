// options: -n 4
// verdict: error
/* Starts its stopwatch too early. MPICH 4.0.2 ends the job at the first MPI_Wtime. */
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv) {
  double began = MPI_Wtime(); // expect: call-order
  MPI_Init(&argc, &argv);
  double spent = MPI_Wtime() - began, worst;
  MPI_Allreduce(&spent, &worst, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
  printf("%f\n", worst);
  MPI_Finalize();
  return 0;
}
