// Rows are dealt round the workers, and taken back in any order.
// options: -n 4
// verdict: verified
// safe: 1..
// proved: yes
// least: 2
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define H 12
static int img[H][80];
int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int row[80] = {0};
    if (size < 2) { MPI_Finalize(); return 0; }
    if (rank == 0)
        for (int k = 0; k < H; k++) {
            MPI_Status st;
            MPI_Recv(row, 80, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &st);
            memcpy(img[st.MPI_TAG], row, sizeof row);
        }
    else for (int y = rank - 1; y < H; y += size - 1) MPI_Send(row, 80, MPI_INT, 0, y, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
