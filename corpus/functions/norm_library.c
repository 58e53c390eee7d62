// verdict: bounded
#include <math.h>
#include <mpi.h>

double global_norm(const double *x, int count, int rounds, MPI_Comm comm)
{
    double sum = 0;
    for (int i = 0; i < count; i++)
        sum += x[i] * x[i];
    for (int round = 0; round < rounds; round++)
        MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, comm);
    return sqrt(sum);
}

void share_options(int *options, int length, int root, MPI_Comm comm)
{
    MPI_Bcast(options, length, MPI_INT, root, comm);
}
