// options: -n 2
// verdict: error
/* MPI 4.0, 7.3.1: the ranks to translate must be ranks of the first group. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Group g;
    int from = size, to;
    MPI_Comm_group(MPI_COMM_WORLD, &g);
    MPI_Group_translate_ranks(g, 1, &from, g, &to); // expect: invalid-rank
    MPI_Group_free(&g);
    MPI_Finalize();
    return 0;
}
