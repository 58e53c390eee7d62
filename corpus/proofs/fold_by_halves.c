// The upper half hands in to the lower half, until one rank is left.
// options: -n 4
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>

int main(int argc, char **argv) {
  int me, alive;
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &me);
  MPI_Comm_size(MPI_COMM_WORLD, &alive);
  long purse = me, gift;
  while (alive > 1 && me < alive) {
    int stay = (alive + 1) / 2;
    if (me >= stay)
      MPI_Send(&purse, 1, MPI_LONG, me - stay, 0, MPI_COMM_WORLD);
    else if (me + stay < alive) {
      MPI_Recv(&gift, 1, MPI_LONG, me + stay, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
      purse += gift;
    }
    alive = stay;
  }
  MPI_Finalize();
  return 0;
}
