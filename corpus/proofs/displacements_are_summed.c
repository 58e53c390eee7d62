// Each rank has a number of items that no formula gives. The displacements and the total are sums of the same counts.
// options: -n 5
// verdict: verified
// safe: 1..
// proved: yes
// least: 1
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    srand(rank);
    int n = rand() % 10, total = 0, own[10] = {0};
    int *counts = malloc(size * sizeof(int)), *places = malloc(size * sizeof(int));
    MPI_Allgather(&n, 1, MPI_INT, counts, 1, MPI_INT, MPI_COMM_WORLD);
    places[0] = 0;
    for (int p = 1; p < size; p++)
        places[p] = places[p - 1] + counts[p - 1];
    for (int p = 0; p < size; p++)
        total += counts[p];
    int *all = malloc(total * sizeof(int));
    MPI_Allgatherv(own, n, MPI_INT, all, counts, places, MPI_INT, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
