// options: -n 4
// verdict: error
/* The fault is real, but the reported command must carry an argument, or the program leaves before it gets there. */
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv) {
  int rounds;
  if (argc < 2 || sscanf(argv[1], "%d", &rounds) != 1) return 2;
  MPI_Init(&argc, &argv);
  unsigned char vote = 1, tally;
  for (int r = 0; r < rounds; r++) MPI_Allreduce(&vote, &tally, 1, MPI_BYTE, MPI_SUM, MPI_COMM_WORLD); // expect: invalid-argument
  MPI_Finalize();
  return 0;
}
