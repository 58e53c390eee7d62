// options: -n 4
// verdict: error
/* MPI 4.0, 7.3.2: the ranks that the ranges give must be distinct. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Group g, part;
    int ranges[2][3] = {{0, 2, 1}, {2, 3, 1}};
    MPI_Comm_group(MPI_COMM_WORLD, &g);
    MPI_Group_range_incl(g, 2, ranges, &part); // expect: invalid-argument
    MPI_Group_free(&part);
    MPI_Group_free(&g);
    MPI_Finalize();
    return 0;
}
