// options: -n 100 -Iapp
// verdict: verified
// safe: 9..
// proved: yes

#include "shared.h"

int rank = -1, nprocs = -1;

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_size(MPI_COMM_WORLD, &nprocs);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    hand_over();
    report();
    spread();
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
}
