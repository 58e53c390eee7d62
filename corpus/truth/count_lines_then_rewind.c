// options: -n 3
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
    int n = 0;
    double v;
    if (size < 2) { MPI_Finalize(); return 0; }
    if (rank == 0) {
        FILE *f = fopen("values.txt", "r");
        if (!f) MPI_Abort(MPI_COMM_WORLD, 1);
        while (fscanf(f, "%lf", &v) == 1) n++;
        rewind(f);
        MPI_Send(&n, 1, MPI_INT, 1, 0, MPI_COMM_WORLD);
        while (fscanf(f, "%lf", &v) == 1) MPI_Send(&v, 1, MPI_DOUBLE, 1, 1, MPI_COMM_WORLD);
        fclose(f);
    } else if (rank == 1) {
        MPI_Recv(&n, 1, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        for (int i = 0; i < n; i++) MPI_Recv(&v, 1, MPI_DOUBLE, 0, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Finalize();
    return 0;
}
