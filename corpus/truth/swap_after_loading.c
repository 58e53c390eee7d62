// options: -n 4
// verdict: error
/* Both neighbours send first. That is a fault for every file that loads, but it lies behind a reading loop with an early exit. */
#include <mpi.h>
#include <stdio.h>

static int load(const char *name, long *ink) {
  FILE *f = fopen(name, "r");
  int w, h;
  if (!f || fscanf(f, "%d %d", &w, &h) != 2) return 0;
  for (int r = 0; r < h; r++)
    for (int c = 0; c < w; c++) {
      int shade = fgetc(f);
      if (shade == EOF) return 0;
      *ink += shade;
    }
  fclose(f);
  return 1;
}

int main(int argc, char **argv) {
  int me, np;
  long ink = 0, other;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  MPI_Comm_size(MPI_COMM_WORLD, &np);
  if (!load("picture.txt", &ink)) {
    MPI_Finalize();
    return 2;
  }
  if ((me ^ 1) < np) {
    MPI_Send(&ink, 1, MPI_LONG, me ^ 1, 0, MPI_COMM_WORLD); // expect: buffering-deadlock
    MPI_Recv(&other, 1, MPI_LONG, me ^ 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  }
  MPI_Finalize();
  return 0;
}
