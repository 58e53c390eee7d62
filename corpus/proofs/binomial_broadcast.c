// A rank hears from its parent at its lowest bit, and passes on at each bit below that.
// options: -n 6
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int v = 42, mask = 1;
    while (mask < size) {
        if (rank & mask) { MPI_Recv(&v, 1, MPI_INT, rank - mask, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); break; }
        mask <<= 1;
    }
    for (mask >>= 1; mask > 0; mask >>= 1)
        if (rank + mask < size) MPI_Send(&v, 1, MPI_INT, rank + mask, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
