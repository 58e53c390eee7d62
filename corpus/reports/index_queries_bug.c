// options: -n 3
// verdict: error

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#define QLEN 20000

static void build_query(int *q, int target)
{
  for (int i = 0; i < QLEN; ++i)
    q[i] = target;
}

int main(int argc, char **argv)
{
  int rank, size, posted = 0, foreign = 0;

  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);

  int *pool = malloc(sizeof(int) * QLEN * size);
  int *inbox = malloc(sizeof(int) * QLEN);
  MPI_Request *requests = malloc(sizeof(MPI_Request) * size);

  int *slot = pool;
  for (int d = 1; d < size; ++d)
    {
      const int target = (rank + d) % size;
      build_query(slot, target);
      MPI_Isend(slot, QLEN, MPI_INT, target, 9, MPI_COMM_WORLD, &requests[posted++]); // expect: buffer-race
    }

  for (int d = 1; d < size; ++d)
    {
      const int origin = (rank - d + size) % size;
      MPI_Recv(inbox, QLEN, MPI_INT, origin, 9, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      foreign += (inbox[QLEN - 1] != rank);
    }
  MPI_Waitall(posted, requests, MPI_STATUSES_IGNORE);

  printf("rank %d: %d queries, %d for other owners\n", rank, size - 1, foreign);

  free(requests);
  free(inbox);
  free(pool);
  MPI_Finalize();
  return 0;
}
