// options: -n 8
// verdict: inconclusive
/* On x86-64, long double has 64 bits of mantissa: this root is 10, where that of a double is 9. */
#include <mpi.h>
#include <math.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int x = 0, side = (int)powl(1000, 1.0L / 3);
    if (side == 10 || rank == 0)
        MPI_Bcast(&x, 1, MPI_INT, 0, MPI_COMM_WORLD); // expect: collective-mismatch
    MPI_Finalize();
    return 0;
}
