// The first ranks of all teams have a communicator of their own.
// options: -n 6
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm node, lead;
    int nr;
    double v = rank, s = 0;
    MPI_Comm_split(MPI_COMM_WORLD, rank / 4, rank, &node);
    MPI_Comm_rank(node, &nr);
    MPI_Comm_split(MPI_COMM_WORLD, nr == 0 ? 0 : MPI_UNDEFINED, rank, &lead);
    MPI_Reduce(&v, &s, 1, MPI_DOUBLE, MPI_SUM, 0, node);
    if (lead != MPI_COMM_NULL) { MPI_Allreduce(MPI_IN_PLACE, &s, 1, MPI_DOUBLE, MPI_SUM, lead); MPI_Comm_free(&lead); }
    MPI_Bcast(&s, 1, MPI_DOUBLE, 0, node);
    MPI_Comm_free(&node);
    MPI_Finalize();
    return 0;
}
