// options: -n 2
// verdict: error
/* MPI 4.0, 6.9.2: a predefined operator takes only the predefined datatypes that are listed for it. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double mine[3] = {1, 2, 3}, total[3];
    MPI_Datatype vector3;
    MPI_Type_contiguous(3, MPI_DOUBLE, &vector3);
    MPI_Type_commit(&vector3);
    MPI_Allreduce(mine, total, 1, vector3, MPI_SUM, MPI_COMM_WORLD); // expect: invalid-argument
    MPI_Type_free(&vector3);
    MPI_Finalize();
    return 0;
}
