// The rank and a neighbour table live beside the field in one heap struct.
// options: -n 8
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

struct domain { int rank, neighbour[2]; double *cells, energy; };

static int is_first(const struct domain *d) { return d->rank == 0; }

static void relax(struct domain *d) {
#pragma omp parallel for
    for (int i = 1; i < 999; i++)
#pragma omp critical
        d->energy += d->cells[i] = (d->cells[i - 1] + d->cells[i + 1]) / 2;
}

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    struct domain *d = calloc(1, sizeof *d);
    MPI_Comm_rank(MPI_COMM_WORLD, &d->rank);
    d->cells = malloc(1000 * sizeof *d->cells);
    d->neighbour[0] = is_first(d) ? MPI_PROC_NULL : d->rank - 1;
    d->neighbour[1] = d->rank == np - 1 ? MPI_PROC_NULL : d->rank + 1;
    for (int step = 0; step < 500; step++) {
        relax(d);
        for (int side = 0; side < 2; side++)
            MPI_Sendrecv(&d->cells[side ? 998 : 1], 1, MPI_DOUBLE, d->neighbour[side], side,
                         &d->cells[side ? 0 : 999], 1, MPI_DOUBLE, d->neighbour[1 - side], side, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
