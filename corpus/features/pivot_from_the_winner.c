// The rank with the largest value broadcasts its row.
// options: -n 20
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    double row[32] = {0};
    struct { double v; int r; } best, mine;
    for (int k = 0; k < 8; k++) {
        mine.v = rand() / 3.0; mine.r = rank;
        MPI_Allreduce(&mine, &best, 1, MPI_DOUBLE_INT, MPI_MAXLOC, MPI_COMM_WORLD);
        MPI_Bcast(row, 32, MPI_DOUBLE, best.r, MPI_COMM_WORLD);
    }
    MPI_Finalize();
    return 0;
}
