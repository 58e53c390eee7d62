// options: -n 4
// verdict: verified
/* With fewer jobs than ranks, the spare ranks are left out of the working communicator. */
#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv) {
  int me, np, jobs = 0, one = 1, busy;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  MPI_Comm_size(MPI_COMM_WORLD, &np);
  if (me == 0)
    for (int c; (c = getchar()) != EOF;) jobs += c == '\n';
  MPI_Bcast(&jobs, 1, MPI_INT, 0, MPI_COMM_WORLD);
  MPI_Comm team = MPI_COMM_WORLD;
  if (jobs > 0 && jobs < np) {
    MPI_Group everyone, needed;
    int span[1][3] = {{0, jobs - 1, 1}};
    MPI_Comm_group(MPI_COMM_WORLD, &everyone);
    MPI_Group_range_incl(everyone, 1, span, &needed);
    MPI_Comm_create(MPI_COMM_WORLD, needed, &team);
    MPI_Group_free(&needed);
    MPI_Group_free(&everyone);
  }
  if (team != MPI_COMM_NULL) {
    MPI_Allreduce(&one, &busy, 1, MPI_INT, MPI_SUM, team);
    if (team != MPI_COMM_WORLD) MPI_Comm_free(&team);
  }
  MPI_Finalize();
  return 0;
}
