// A K&R definition, a header that is missing, and a drawing routine without a body.
// options: -n 8
// verdict: verified
#include <mpi.h>

#include "generated_by_configure.h"

double sum(mine)
double mine;
{
    double all;
    MPI_Allreduce(&mine, &all, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return all;
}

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    double total = sum(1.0 * me);
    if (me == 0) draw(total);
    MPI_Finalize();
    return 0;
}
