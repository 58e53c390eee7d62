// options: -n 4
// verdict: error

#include <mpi.h>

/* Mean square of a vector spread over the given communicator. */
double mean_square(const double *v, int n, MPI_Comm comm)
{
  double local = 0.0, global;
  int members;

  MPI_Comm_size(comm, &members);
  for (int i = 0; i < n; i++)
    local += v[i] * v[i];
  MPI_Allreduce(&local, &global, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD); // expect: deadlock|collective-mismatch
  return global / (n * members);
}
