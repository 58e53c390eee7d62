// verdict: bounded
#include <mpi.h>

typedef struct { MPI_Comm comm; int rows; double *cells; } Slab;

static double add_up(const double *cells, int count, MPI_Comm comm)
{
    double sum = 0;
    if (count < 0)
        return 0;
    for (int i = 0; i < count; i++)
        sum += cells[i];
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, comm);
    return sum;
}

double slab_total(const Slab *slab)
{
    int rank, size;
    MPI_Comm_rank(slab->comm, &rank);
    MPI_Comm_size(slab->comm, &size);
    if (slab->rows < 0)
        return 0;
    int mine = slab->rows / size + (rank < slab->rows % size);
    return add_up(slab->cells, mine, slab->comm);
}
