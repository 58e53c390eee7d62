// options: -n 4
// verdict: error|inconclusive

#include <math.h>
#include <mpi.h>
#include <stdio.h>

#define CELLS 4
#define MAX_SWEEPS 6
#define TOL 0.5

static double sweep(double *u)
{
    double v[CELLS + 2], change = 0.0;
    for (int i = 1; i <= CELLS; i++)
        v[i] = 0.5 * (u[i - 1] + u[i + 1]);
    for (int i = 1; i <= CELLS; i++) {
        change = fmax(change, fabs(v[i] - u[i]));
        u[i] = v[i];
    }
    return change;
}

int main(int argc, char **argv)
{
    int rank, size, it = 0;
    double u[CELLS + 2] = {0}, change;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int lo = rank > 0 ? rank - 1 : MPI_PROC_NULL;
    int hi = rank < size - 1 ? rank + 1 : MPI_PROC_NULL;
    if (rank == 0)
        u[0] = 100.0;

    do {
        MPI_Sendrecv(&u[CELLS], 1, MPI_DOUBLE, hi, 0, &u[0], 1, MPI_DOUBLE, lo, 0,
                     MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Sendrecv(&u[1], 1, MPI_DOUBLE, lo, 1, &u[CELLS + 1], 1, MPI_DOUBLE, hi, 1, // expect: deadlock
                     MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        change = sweep(u);
        it++;
    } while (change > TOL && it < MAX_SWEEPS);

    if (rank == 0)
        printf("%d sweeps, u[1] = %.3f\n", it, u[1]);
    MPI_Finalize();
    return 0;
}
