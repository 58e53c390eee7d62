// options: -n 2
// verdict: verified|bounded

#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int parse_count(int argc, char** argv);
long plan_bytes(int nfiles, int rank, int ranks);

static void usage(int rank)
{
    if (rank == 0) {
        printf("usage: make_files [-n COUNT]\n");
    }
    MPI_Finalize();
    exit(2);
}

int main(int argc, char** argv)
{
    int rank, ranks, nfiles = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);

    if (rank == 0) {
        nfiles = parse_count(argc, argv);
    }
    MPI_Bcast(&nfiles, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (nfiles < 1 || nfiles > 10000) {
        usage(rank);
    }

    long bytes = plan_bytes(nfiles, rank, ranks), total;
    MPI_Reduce(&bytes, &total, 1, MPI_LONG, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0) {
        printf("%d files, %ld bytes\n", nfiles, total);
    }

    MPI_Finalize();
    return 0;
}
