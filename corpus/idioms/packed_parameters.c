// Options are parsed on rank 0 and broadcast as the bytes of a struct.
// options: -n 8
// verdict: verified
#include <mpi.h>
#include <stdlib.h>
#include <unistd.h>

struct options { int steps, verbose; double tolerance; };

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    struct options chosen = {10, 0, 1e-6};
    if (me == 0) {
        for (int flag; (flag = getopt(argc, argv, "s:v")) != -1;) {
            if (flag == 's') chosen.steps = atoi(optarg);
            if (flag == 'v') chosen.verbose = 1;
        }
    }
    MPI_Bcast(&chosen, sizeof chosen, MPI_BYTE, 0, MPI_COMM_WORLD);
    for (int step = 0; step < chosen.steps; step++) {
        double mine = step, total;
        MPI_Barrier(MPI_COMM_WORLD);
        if (chosen.verbose) MPI_Reduce(&mine, &total, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    }
    MPI_Finalize();
    return 0;
}
