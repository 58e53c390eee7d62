/* Calls that a caller's constants rule out, and conditions that only seem to differ. */
#include <mpi.h>
#include <stdlib.h>

static int rank;

static void say(int sync)
{
    if (sync)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Proved
}

static void note(int level) { say(level > 1); }

static void shout(int sync)
{
    if (sync)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Suspected
}

static void either(int first, int second)
{
    if (first)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Proved
    if (second)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Suspected
}

static void share(int *x, int n, int root)
{
    if (root >= 0)
        MPI_Bcast(x, n, MPI_INT, root, MPI_COMM_WORLD); // Arrival Proved // CommonArguments Proved
}

static void spread(int *x, int n, int all)
{
    if (all)
        MPI_Bcast(x, n, MPI_INT, 0, MPI_COMM_WORLD); // CommonArguments Suspected
}

static void twice(int *x, int n, int first, int second) { spread(x, n, first), spread(x, n, second); }

static void bounded(size_t most)
{
    if (most > 4)
        MPI_Ibarrier(MPI_COMM_WORLD, 0); // Arrival Suspected
}

static void sum(void *x, int is_real)
{
    if (is_real)
        MPI_Allreduce(MPI_IN_PLACE, x, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD); // BufferType Proved
    else
        MPI_Allreduce(MPI_IN_PLACE, x, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD); // BufferType Proved
}

static void lazily(void)
{
    static MPI_Comm own = MPI_COMM_NULL;
    if (own == MPI_COMM_NULL)
        MPI_Comm_dup(MPI_COMM_WORLD, &own); // Arrival Open
}

static void nested(void)
{
    MPI_Comm half, quarter;
    int n = rank, m = rank;
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, 0, &half);
    MPI_Comm_split(half, rank / 2 % 2, 0, &quarter);
    MPI_Bcast(&n, 1, MPI_INT, 0, half);
    MPI_Bcast(&m, 1, MPI_INT, 0, quarter);
    if (n)
        MPI_Barrier(quarter); // Arrival Proved
    if (m)
        MPI_Barrier(half); // Arrival Open
}

static void blocks(int length)
{
    double nothing;
    for (int i = rank * length; i < (rank + 1) * length; i++)
        MPI_Bcast(&nothing, 0, MPI_INT, 0, MPI_COMM_WORLD); // Arrival Open // BufferType Open
}

static void ends(int *x, int *y, int n)
{
    int counts[] = {n, n + 1};
    MPI_Alltoall(x, counts[0], MPI_INT, y, counts[1], MPI_INT, MPI_COMM_WORLD); // CommonArguments Open
    MPI_Alltoall(x, counts[1], MPI_INT, y, counts[1], MPI_INT, MPI_COMM_WORLD); // CommonArguments Proved
    MPI_Gather(rank ? x : MPI_IN_PLACE, rank ? 2 : 0, MPI_INT, x, 2, MPI_INT, 0, MPI_COMM_WORLD); // CommonArguments Open
}

static void roles(int *x)
{
    int me, size, started = 0, done = 0;
    MPI_Comm own;
    MPI_Request request;
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (me != size)
        MPI_Barrier(MPI_COMM_WORLD); // Arrival Proved
    MPI_Comm_split(MPI_COMM_WORLD, me == 0 ? 0 : MPI_UNDEFINED, 0, &own);
    if (me == 0)
        MPI_Comm_free(&own); // Arrival Open
    if (me == size - 1)
        MPI_Bcast(x, 1, MPI_INT, me, MPI_COMM_WORLD); // CommonArguments Open
    if (me != size - 1)
        MPI_Bcast(x, 1, MPI_INT, size - 1, MPI_COMM_WORLD);
    while (!done)
        if (started)
            MPI_Test(&request, &done, MPI_STATUS_IGNORE);
        else if ((started = MPI_Wtime() > 1))
            MPI_Ibarrier(MPI_COMM_WORLD, &request); // Arrival Open
}

int main(int argc, char **argv)
{
    int x[64];
    double y;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    note(2);
    lazily();
    if (rank == 0)
        note(1), share(x, 1, -1), either(0, 0), lazily();
    if (rank == 1)
        shout(1);
    if (rank == 1)
        either(0, 1);
    if (rank == 1)
        bounded(-1);
    share(x, rank, -1);
    twice(x, rank, 0, 1);
    sum(x, 0), sum(&y, 1);
    nested();
    blocks(argc);
    ends(x, x + 32, argc);
    roles(x);
}
