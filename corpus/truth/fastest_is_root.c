// options: -n 4
// verdict: verified
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double t = MPI_Wtime(), best, data = rank;
    t = MPI_Wtime() - t;
    MPI_Allreduce(&t, &best, 1, MPI_DOUBLE, MPI_MIN, MPI_COMM_WORLD);
    int cand = t == best ? rank : size, root;
    MPI_Allreduce(&cand, &root, 1, MPI_INT, MPI_MIN, MPI_COMM_WORLD);
    MPI_Bcast(&data, 1, MPI_DOUBLE, root, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
