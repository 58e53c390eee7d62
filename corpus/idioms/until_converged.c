// A loop that ends on a reduced value.
// options: -n 8
// verdict: verified
#include <mpi.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    double field[64] = {me}, total;
    do {
        double change = 0;
        MPI_Sendrecv_replace(field, 1, MPI_DOUBLE, (me + 1) % np, 0, (me + np - 1) % np, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        for (int i = 1; i < 64; i++) change += field[i] = field[i - 1] / 2;
        MPI_Allreduce(&change, &total, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    } while (total > 1e-9);
    MPI_Finalize();
    return 0;
}
