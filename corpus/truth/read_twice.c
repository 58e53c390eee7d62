// options: -n 2
// verdict: verified|bounded
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int a, b, v = 0;
    if (size < 2) { MPI_Finalize(); return 0; }
    FILE *f = fopen("params.txt", "r");
    if (!f) MPI_Abort(MPI_COMM_WORLD, 1);
    if (rank == 0) {
        char line[64];
        if (!fgets(line, sizeof line, f) || sscanf(line, "%d", &a) != 1) MPI_Abort(MPI_COMM_WORLD, 1);
        for (int i = 0; i < a; i++) MPI_Send(&v, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);
    } else if (rank == 1) {
        if (fscanf(f, "%d", &b) != 1) MPI_Abort(MPI_COMM_WORLD, 1);
        for (int i = 0; i < b; i++) MPI_Recv(&v, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    fclose(f);
    MPI_Finalize();
    return 0;
}
