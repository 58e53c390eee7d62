// options: -n 4
// verdict: error
/* Deals out bands of columns. The band's number should wrap at sqrt(N), but wraps at the band's width,
   so on four ranks, for every side from 8 up, the last two bands reach beyond the table. */
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  int me, np;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  MPI_Comm_size(MPI_COMM_WORLD, &np);
  int side = 0;
  if (me == 0) {
    FILE *f = fopen("side.txt", "r");
    if (!f || fscanf(f, "%d", &side) == EOF) side = 0;
    if (side % np) MPI_Abort(MPI_COMM_WORLD, 2);
  }
  MPI_Bcast(&side, 1, MPI_INT, 0, MPI_COMM_WORLD);
  int width = side / sqrt(np);
  float *table = me == 0 ? malloc(side * side * sizeof *table) : NULL;
  float *mine = calloc((size_t)side * width, sizeof *mine);
  int *ones = malloc(np * sizeof *ones), *at = malloc(np * sizeof *at);
  for (int r = 0; r < np; r++) {
    ones[r] = 1;
    at[r] = r % width;
  }
  MPI_Datatype strip, band;
  MPI_Type_vector(side, width, side, MPI_FLOAT, &strip);
  MPI_Type_create_resized(strip, 0, width * sizeof(float), &band);
  MPI_Type_commit(&band);
  MPI_Scatterv(table, ones, at, band, mine, side * width, MPI_FLOAT, 0, MPI_COMM_WORLD); // expect: buffer-overflow
  MPI_Type_free(&band);
  MPI_Type_free(&strip);
  MPI_Finalize();
  return 0;
}
