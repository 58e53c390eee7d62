// options: -n 4
// verdict: error|inconclusive
/* The input says how many players there are, and nobody compares that with N: the very first loop can name a missing rank.
   The endless wildcard loops that follow must not keep that from being reported. */
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv) {
  int me, players = 0;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  if (me == 0) {
    if (scanf("%d", &players) != 1 || players < 2) MPI_Abort(MPI_COMM_WORLD, 2);
    int rival[players + 1][players], done[players + 1];
    for (int p = 1; p <= players; p++) {
      done[p] = 0;
      for (int k = 0; k < players; k++) scanf("%d", &rival[p][k]);
    }
    for (int p = 1; p <= players; p++) {
      MPI_Send(&players, 1, MPI_INT, p, 0, MPI_COMM_WORLD);
      MPI_Send(rival[p], players, MPI_INT, p, 0, MPI_COMM_WORLD);
    }
    for (;;) {
      int open = 0, who;
      for (int p = 1; p <= players && !open; p++) open = !done[p];
      if (!open) MPI_Abort(MPI_COMM_WORLD, 0);
      MPI_Recv(&who, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      done[who] = 1;
    }
  }
  MPI_Recv(&players, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  int rival[players], other, yes;
  MPI_Recv(rival, players, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
  for (;;)
    if (me <= players / 2)
      for (int k = 0; k < players; k++) {
        MPI_Send(&me, 1, MPI_INT, rival[k], 1, MPI_COMM_WORLD);
        MPI_Recv(&yes, 1, MPI_INT, rival[k], 2, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if (yes) break;
      }
    else {
      MPI_Recv(&other, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      yes = other == rival[0];
      MPI_Send(&yes, 1, MPI_INT, other, 2, MPI_COMM_WORLD);
      if (yes) MPI_Send(&other, 1, MPI_INT, 0, 3, MPI_COMM_WORLD);
    }
}
