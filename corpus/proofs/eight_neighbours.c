// A torus on which each rank also talks to the four across its corners.
// options: -n 6
// verdict: verified
// safe: 1..
// proved: yes
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int dims[2] = {0, 0}, per[2] = {1, 1}, me[2], n = 0;
    int out[9][8] = {{0}}, in[9][8];
    MPI_Comm cart;
    MPI_Request q[16];
    MPI_Dims_create(size, 2, dims);
    MPI_Cart_create(MPI_COMM_WORLD, 2, dims, per, 0, &cart);
    MPI_Cart_coords(cart, rank, 2, me);
    for (int gen = 0; gen < 5; gen++) {
        n = 0;
        for (int dx = -1; dx <= 1; dx++)
            for (int dy = -1; dy <= 1; dy++) {
                if (dx == 0 && dy == 0) continue;
                int c[2] = {me[0] + dx, me[1] + dy}, peer, k = (dx + 1) * 3 + dy + 1;
                MPI_Cart_rank(cart, c, &peer);
                MPI_Irecv(in[k], 8, MPI_INT, peer, 8 - k, cart, &q[n++]);
                MPI_Isend(out[k], 8, MPI_INT, peer, k, cart, &q[n++]);
            }
        MPI_Waitall(n, q, MPI_STATUSES_IGNORE);
    }
    MPI_Comm_free(&cart);
    MPI_Finalize();
    return 0;
}
