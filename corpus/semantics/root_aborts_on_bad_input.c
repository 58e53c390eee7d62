// options: -n 100
// verdict: verified

#include <mpi.h>
#include <stdio.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank == 0) {
        FILE *file = fopen("input.txt", "r");
        if (!file || fscanf(file, "%d", &x) != 1) {
            fprintf(stderr, "cannot read input.txt\n");
            MPI_Abort(MPI_COMM_WORLD, 1);
        }
        fclose(file);
    }
    MPI_Bcast(&x, 1, MPI_INT, 0, MPI_COMM_WORLD);

    MPI_Finalize();
    return 0;
}
