// options: -n 3
// verdict: verified|bounded

#include <mpi.h>
#include <stdio.h>

#define MAX_HITS 32

static int find_hits(int rank, int *hits)
{
  int n = 4 + rank % 5;
  for (int i = 0; i < n; ++i)
    hits[i] = 2 + (i + rank) % 9;
  return n;
}

int main(int argc, char** argv)
{
  int rank, world, n;
  int hits[MAX_HITS] = { 0 };

  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &world);

  if (rank != 0) {
    n = find_hits(rank, hits);
    MPI_Send(&n, 1, MPI_INT, 0, 0, MPI_COMM_WORLD);
    MPI_Send(hits, n, MPI_INT, 0, 0, MPI_COMM_WORLD);
  } else {
    long total = 0;
    for (int k = 1; k < world; ++k) {
      MPI_Status st;
      MPI_Recv(&n, 1, MPI_INT, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, &st);
      MPI_Recv(hits, n, MPI_INT, st.MPI_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      for (int i = 0; i < n; ++i)
        total += hits[i];
    }
    printf("total intensity %ld\n", total);
  }

  MPI_Finalize();
  return 0;
}
