// options: -n 4
// verdict: error
#include <mpi.h>
#include <stdlib.h>

static void load(int rank)
{
    int cells = 10;
    if (rank == 0)
        MPI_Bcast(&cells, 1, MPI_INT, 0, MPI_COMM_WORLD); // expect: collective-mismatch
}

static void balance(int rank)
{
    int work = rank;
    MPI_Allreduce(MPI_IN_PLACE, &work, 1, MPI_FLOAT, MPI_SUM, MPI_COMM_WORLD); // expect: buffer-type
}

static void save(int rank)
{
    int value = rank;
    if (rank == 1)
        MPI_Send(&value, -1, MPI_INT, 0, 0, MPI_COMM_WORLD); // expect: invalid-argument
    if (rank == 0)
        MPI_Recv(&value, 1, MPI_INT, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    load(rank);
    balance(rank);
    save(rank);
    MPI_Finalize();
    return 0;
}
