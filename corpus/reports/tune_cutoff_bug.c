// options: -n 3
// verdict: error

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

struct solver {
  MPI_Comm comm;
  int rank;
  double accuracy;
  double cutoff;
};

static int tune(struct solver *s)
{
  if (s->rank == 0) {
    if (s->accuracy <= 0.0 || s->accuracy >= 1.0) {
      fprintf(stderr, "accuracy must lie between 0 and 1\n");
      return 1;
    }
    s->cutoff = 2.5 + 10.0 * (1.0 - s->accuracy);
  }
  MPI_Bcast(&s->cutoff, 1, MPI_DOUBLE, 0, s->comm); // expect: collective-mismatch|deadlock
  return 0;
}

int main(int argc, char **argv)
{
  struct solver s;

  MPI_Init(&argc, &argv);
  s.comm = MPI_COMM_WORLD;
  MPI_Comm_rank(s.comm, &s.rank);
  s.accuracy = argc > 1 ? atof(argv[1]) : 1e-3;
  s.cutoff = 0.0;

  if (tune(&s) != 0) {
    MPI_Finalize();
    return EXIT_FAILURE;
  }

  double e = (s.rank + 1) / s.cutoff, energy;
  MPI_Reduce(&e, &energy, 1, MPI_DOUBLE, MPI_SUM, 0, s.comm);
  if (s.rank == 0)
    printf("cutoff %g energy %g\n", s.cutoff, energy);

  MPI_Finalize();
  return EXIT_SUCCESS;
}
