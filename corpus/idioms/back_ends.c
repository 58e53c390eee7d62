// An argument picks a back end from a table of function pointers.
// options: -n 8
// verdict: verified
#include <mpi.h>
#include <string.h>

static void flush_alone(void) {}

static void flush_together(void) { MPI_Barrier(MPI_COMM_WORLD); }

static const struct back_end { const char *name; void (*flush)(void); } back_ends[] = {{"alone", flush_alone}, {"together", flush_together}};

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    const struct back_end *chosen = &back_ends[0];
    for (int i = 0; i < 2; i++)
        if (argc > 1 && strcmp(argv[1], back_ends[i].name) == 0) chosen = &back_ends[i];
    for (int step = 0; step < 20; step++) chosen->flush();
    MPI_Finalize();
    return 0;
}
