// options: -n 4
// verdict: error
/* The number of tiles is an argument that is never compared with N: "9" on four ranks names ranks that do not exist. */
#include <math.h>
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv) {
  if (argc != 2) return 2;
  int me, tiles = atoi(argv[1]);
  if (tiles < 1) return 2;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  int across = (int)sqrt(tiles), row = me / across;
  double up = 0, down = 0;
  int below = row != across - 1 ? (int)(me + sqrt(tiles)) : MPI_PROC_NULL, above = row != 0 ? (int)(me - sqrt(tiles)) : MPI_PROC_NULL;
  MPI_Sendrecv(&down, 1, MPI_DOUBLE, below, 0, &up, 1, MPI_DOUBLE, above, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); // expect: invalid-rank
  MPI_Finalize();
  return 0;
}
