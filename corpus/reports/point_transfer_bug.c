// options: -n 4
// verdict: error

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#define DIM 3

int main(int argc, char **argv)
{
  int pid, nproc, p;
  double incoming[DIM], extent = 0.0;

  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &pid);
  MPI_Comm_size(MPI_COMM_WORLD, &nproc);

  double *outgoing = malloc(sizeof(double) * DIM * nproc);
  for (p = 0; p < DIM * nproc; p++)
    outgoing[p] = pid + 0.1 * p;

  MPI_Request req = MPI_REQUEST_NULL;
  for (p = 0; p < nproc; p++)
    if (p != pid)
      MPI_Isend(&outgoing[DIM * p], DIM, MPI_DOUBLE, p, 11, MPI_COMM_WORLD, &req); // expect: request-leak

  for (p = 0; p < nproc; p++)
  {
    if (p == pid)
      continue;
    MPI_Recv(incoming, DIM, MPI_DOUBLE, p, 11, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    if (incoming[0] > extent)
      extent = incoming[0];
  }
  MPI_Wait(&req, MPI_STATUS_IGNORE);

  printf("process %d: extent %.2f\n", pid, extent);
  MPI_Finalize();
  free(outgoing);
  return 0;
}
