// options: -n 2
// verdict: error

#include <mpi.h>
#include <stdio.h>

#define LOCAL 10

struct op { int rank, nprocs; };

/* y = A x for the 1-D second-difference matrix */
static void apply(const struct op *a, const double *x, double *y) {
  double below = 0.0, above = 0.0;
  int has_below = a->rank > 0;
  int has_above = a->rank < a->nprocs;

  if (has_above)
    MPI_Send(&x[LOCAL - 1], 1, MPI_DOUBLE, a->rank + 1, 0, MPI_COMM_WORLD); // expect: invalid-rank
  if (has_below) {
    MPI_Recv(&below, 1, MPI_DOUBLE, a->rank - 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Send(&x[0], 1, MPI_DOUBLE, a->rank - 1, 1, MPI_COMM_WORLD);
  }
  if (has_above)
    MPI_Recv(&above, 1, MPI_DOUBLE, a->rank + 1, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);

  for (int i = 0; i < LOCAL; ++i)
    y[i] = 2 * x[i] - (i ? x[i - 1] : below) - (i + 1 < LOCAL ? x[i + 1] : above);
}

int main(int argc, char *argv[]) {
  struct op a;
  double x[LOCAL], y[LOCAL], dot = 0.0;

  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &a.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &a.nprocs);

  for (int i = 0; i < LOCAL; ++i) x[i] = 1.0;
  apply(&a, x, y);
  for (int i = 0; i < LOCAL; ++i) dot += x[i] * y[i];

  MPI_Allreduce(MPI_IN_PLACE, &dot, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  if (a.rank == 0) printf("x'Ax = %g\n", dot);
  MPI_Finalize();
  return 0;
}
