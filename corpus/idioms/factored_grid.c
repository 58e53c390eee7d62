// A grid made by a factor loop, with a running count of requests.
// options: -n 12
// verdict: verified
#include <mpi.h>
#include <math.h>

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int px, count = 0;
    for (px = (int)sqrt(np); np % px; px--) {}
    int x = me % px, y = me / px, py = np / px;
    double in[4], out = me;
    MPI_Request requests[8];
    if (x > 0) { MPI_Irecv(&in[0], 1, MPI_DOUBLE, me - 1, 0, MPI_COMM_WORLD, &requests[count++]); MPI_Isend(&out, 1, MPI_DOUBLE, me - 1, 0, MPI_COMM_WORLD, &requests[count++]); }
    if (x < px - 1) { MPI_Irecv(&in[1], 1, MPI_DOUBLE, me + 1, 0, MPI_COMM_WORLD, &requests[count++]); MPI_Isend(&out, 1, MPI_DOUBLE, me + 1, 0, MPI_COMM_WORLD, &requests[count++]); }
    if (y > 0) { MPI_Irecv(&in[2], 1, MPI_DOUBLE, me - px, 1, MPI_COMM_WORLD, &requests[count++]); MPI_Isend(&out, 1, MPI_DOUBLE, me - px, 1, MPI_COMM_WORLD, &requests[count++]); }
    if (y < py - 1) { MPI_Irecv(&in[3], 1, MPI_DOUBLE, me + px, 1, MPI_COMM_WORLD, &requests[count++]); MPI_Isend(&out, 1, MPI_DOUBLE, me + px, 1, MPI_COMM_WORLD, &requests[count++]); }
    MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
    MPI_Finalize();
    return 0;
}
