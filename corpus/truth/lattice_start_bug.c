// options: -n 4
// verdict: error
/* Starts a lattice run from a stored configuration. */
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#define SITES 64

static int rank;
static MPI_Comm lattice;

static void shut_down(void)
{
    MPI_Comm_free(&lattice);
    MPI_Finalize();
}

static void require(int condition, const char *what)
{
    if (condition)
        return;
    fprintf(stderr, "rank %d: %s\n", rank, what);
    shut_down();
    exit(1);
}

static void load(const char *path, double *links)
{
    if (rank == 0) {
        FILE *file = fopen(path, "rb");
        require(file != NULL, "cannot open the configuration");
        require(fread(links, sizeof *links, SITES, file) == SITES, "configuration is cut short");
        fclose(file);
    }
    MPI_Bcast(links, SITES, MPI_DOUBLE, 0, lattice); // expect: collective-mismatch
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_dup(MPI_COMM_WORLD, &lattice);
    MPI_Comm_rank(lattice, &rank);

    double links[SITES], part = 0, plaquette;
    load("start.cfg", links);
    for (int i = 0; i < SITES; i++)
        part += links[i] * links[(i + rank + 1) % SITES];
    MPI_Allreduce(&part, &plaquette, 1, MPI_DOUBLE, MPI_SUM, lattice);
    if (rank == 0)
        printf("plaquette %g\n", plaquette);

    shut_down();
    return 0;
}
