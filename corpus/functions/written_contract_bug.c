// options: -n 4
// verdict: error
#include <mpi.h>

/*@ mpi uses comm;
    mpi collective(comm):
      requires \mpi_agree(length) && length >= 0;
*/
void library_sort(int *keys, int length, MPI_Comm comm);

int main(int argc, char **argv)
{
    int rank, keys[8] = {0};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    library_sort(keys, rank == 0 ? 8 : 7, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
