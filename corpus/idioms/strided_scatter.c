// One strided element meets several plain ones.
// options: -n 4
// verdict: verified
#include <mpi.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    double matrix[4][4] = {{0}}, mine[4];
    MPI_Datatype strided, column;
    if (np != 4) MPI_Abort(MPI_COMM_WORLD, 1);
    MPI_Type_vector(4, 1, 4, MPI_DOUBLE, &strided);
    MPI_Type_create_resized(strided, 0, sizeof(double), &column);
    MPI_Type_commit(&column);
    MPI_Scatter(matrix, 1, column, mine, 4, MPI_DOUBLE, 0, MPI_COMM_WORLD);
    MPI_Type_free(&column);
    MPI_Type_free(&strided);
    MPI_Finalize();
    return 0;
}
