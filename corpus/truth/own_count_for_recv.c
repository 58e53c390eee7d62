// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double out[1000], in[1000];
    int ns = 0;
    srand(rank + 1);
    for (int i = 0; i < 1000; i++) if (rand() / (double)RAND_MAX > 0.5) out[ns++] = i;
    MPI_Sendrecv(out, ns, MPI_DOUBLE, (rank + 1) % size, 0, in, ns, MPI_DOUBLE, (rank + size - 1) % size, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE); // expect: truncation
    MPI_Finalize();
    return 0;
}
