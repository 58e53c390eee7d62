// options: -n 5
// verdict: error
/* Has each rank's block checked by a rank one node further on, past the local cache. */
#include <mpi.h>
#include <stdio.h>

#define WORDS 32

static int tasks_per_node(MPI_Comm comm)
{
    int tasks;
    MPI_Comm node;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &tasks);
    MPI_Comm_free(&node);
    return tasks;
}

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int shift = tasks_per_node(MPI_COMM_WORLD) % size;
    int checker = (rank + shift) % size;
    int author = (rank + size - shift) % size;

    int block[WORDS], other[WORDS], wrong = 0, total;
    for (int i = 0; i < WORDS; i++)
        block[i] = rank * WORDS + i;
    MPI_Sendrecv(block, WORDS, MPI_INT, checker, 3, other, WORDS, MPI_INT, author, 3, // expect: deadlock
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (int i = 0; i < WORDS; i++)
        wrong += other[i] != author * WORDS + i;

    MPI_Reduce(&wrong, &total, 1, MPI_INT, MPI_SUM, 0, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d words differ\n", total);

    MPI_Finalize();
    return 0;
}
