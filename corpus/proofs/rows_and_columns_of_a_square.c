// Each column broadcasts along the rows in turn, and each row along the columns.
// options: -n 9
// verdict: verified
// least: 1
#include <mpi.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int main(int argc, char **argv) {
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int q = (int)lround(sqrt(size));
    if (q * q != size) MPI_Abort(MPI_COMM_WORLD, 1);
    int row = rank / q, col = rank % q;
    double a[16] = {0}, b[16] = {0}, ta[16], tb[16];
    MPI_Comm rows, cols;
    MPI_Comm_split(MPI_COMM_WORLD, row, col, &rows);
    MPI_Comm_split(MPI_COMM_WORLD, col, row, &cols);
    for (int k = 0; k < q; k++) {
        if (col == k) memcpy(ta, a, sizeof a);
        if (row == k) memcpy(tb, b, sizeof b);
        MPI_Bcast(ta, 16, MPI_DOUBLE, k, rows);
        MPI_Bcast(tb, 16, MPI_DOUBLE, k, cols);
    }
    MPI_Comm_free(&rows);
    MPI_Comm_free(&cols);
    MPI_Finalize();
    return 0;
}
