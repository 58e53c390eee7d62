#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>

#define W MPI_COMM_WORLD
static int rank, size;

static void only_the_first(void)
{
    if (rank == 0)
        MPI_Barrier(W); // Arrival Suspected
}

static void both_arms(int value)
{
    if (rank == 0)
        MPI_Bcast(&value, 1, MPI_INT, 0, W); // Arrival Proved, CommonArguments Proved
    else
        MPI_Bcast(&value, 1, MPI_INT, 0, W); // Arrival Proved
}

static void other_roots(int value)
{
    if (rank == 0)
        MPI_Bcast(&value, 1, MPI_INT, 0, W); // CommonArguments Open
    else
        MPI_Bcast(&value, 1, MPI_INT, 1, W);
}

static void made_up_later(void)
{
    if (rank == 0)
        MPI_Barrier(W); // Arrival Open
    puts("between");
    if (rank != 0)
        MPI_Barrier(W); // Arrival Open
}

static void read_and_shared(void)
{
    int steps, size;
    MPI_Comm_size(W, &size);
    if (rank == 0 && scanf("%d", &steps) != 1)
        MPI_Abort(W, 1);
    if (size > 1)
        MPI_Bcast(&steps, 1, MPI_INT, 0, W);
    while (steps-- > 0)
        MPI_Barrier(W); // Arrival Proved
}

static void read_and_kept(void)
{
    int steps = 0;
    if (rank == 0)
        steps = 5;
    while (steps-- > 0)
        MPI_Barrier(W); // Arrival Suspected
}

static void until_time_is_up(void)
{
    double start = MPI_Wtime();
    do
        MPI_Barrier(W); // Arrival Suspected
    while (MPI_Wtime() - start < 1);
}

static int allocation_succeeds(void)
{
    if (rank == 0 && malloc(8) == NULL)
        return -1;
    return MPI_Barrier(W); // Arrival Proved
}

static void by_chance(void)
{
    if (rand() % 2)
        MPI_Barrier(W); // Arrival Proved
    if (rank == 0)
        srand(7);
    if (rand() % 2)
        MPI_Barrier(W); // Arrival Open
}

static void files(void)
{
    if (fopen("input", "r"))
        MPI_Barrier(W); // Arrival Proved
    if (fopen("cache", "r"))
        MPI_Barrier(W); // Arrival Open
    fopen("cache", "w");
}

static void received(void)
{
    int steps = 3;
    if (rank == 0)
        for (int i = 1; i < size; i++)
            MPI_Send(&steps, 1, MPI_INT, i, 0, W);
    else
        MPI_Recv(&steps, 1, MPI_INT, 0, 0, W, MPI_STATUS_IGNORE);
    while (steps-- > 0)
        MPI_Barrier(W); // Arrival Open
}

static void within_a_row(void)
{
    MPI_Comm row;
    int sum = rank;
    MPI_Comm_split(W, rank / 2, rank, &row);
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_INT, MPI_SUM, row);
    if (sum > 3)
        MPI_Barrier(row); // Arrival Proved
    if (sum > 4)
        MPI_Bcast(&sum, 1, MPI_INT, 0, W); // Arrival Open
    if (rank / 2 == 0)
        MPI_Scan(&rank, &sum, 1, MPI_INT, MPI_SUM, row); // Arrival Open
    if (rank == 0)
        MPI_Exscan(&rank, &sum, 1, MPI_INT, MPI_SUM, MPI_COMM_SELF); // Arrival Proved
}

static void own_arguments(int *data)
{
    MPI_Bcast(data, 1, MPI_INT, rank, W); // CommonArguments Suspected
    MPI_Bcast(data, rank + 1, MPI_INT, 0, W); // CommonArguments Suspected
    MPI_Allreduce(MPI_IN_PLACE, data, 1, MPI_INT, rank ? MPI_MIN : MPI_MAX, W); // CommonArguments Suspected
}

int main(int argc, char **argv)
{
    int data[128];
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(W, &rank);
    MPI_Comm_size(W, &size);
    only_the_first();
    both_arms(1);
    other_roots(1);
    made_up_later();
    read_and_shared();
    read_and_kept();
    until_time_is_up();
    allocation_succeeds();
    by_chance();
    files();
    received();
    within_a_row();
    own_arguments(data);
    for (int i = 0; i < atoi(argv[1]); i++)
        MPI_Barrier(W); // Arrival Proved
    return MPI_Finalize(); // Arrival Proved
}
