// Persistent requests for the neighbours that exist, started together.
// options: -n 6
// verdict: verified
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    double lo[4] = {0}, hi[4] = {0}, glo[4], ghi[4]; MPI_Request r[4]; int n = 0;
    if (rank > 0) { MPI_Recv_init(glo, 4, MPI_DOUBLE, rank - 1, 0, MPI_COMM_WORLD, &r[n++]); MPI_Send_init(lo, 4, MPI_DOUBLE, rank - 1, 1, MPI_COMM_WORLD, &r[n++]); }
    if (rank < size - 1) { MPI_Recv_init(ghi, 4, MPI_DOUBLE, rank + 1, 1, MPI_COMM_WORLD, &r[n++]); MPI_Send_init(hi, 4, MPI_DOUBLE, rank + 1, 0, MPI_COMM_WORLD, &r[n++]); }
    int steps = argc > 1 ? atoi(argv[1]) : 50;
    for (int t = 0; t < steps; t++) { MPI_Startall(n, r); MPI_Waitall(n, r, MPI_STATUSES_IGNORE); }
    for (int i = 0; i < n; i++) MPI_Request_free(&r[i]);
    MPI_Finalize();
    return 0;
}
