#include <mpi.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#define W MPI_COMM_WORLD
static int rank, stop;

static int ask(void)
{
    int answer = 0;
    scanf("%d", &answer);
    return answer;
}

static void in_each_arm(void)
{
    int steps, own = 0, rate = 0;
    if (rank == 0) {
        steps = ask();
        MPI_Bcast(&steps, 1, MPI_INT, 0, W); // Arrival Proved, CommonArguments Proved
        if (steps > 3)
            MPI_Bcast(&rate, 1, MPI_INT, 0, W); // Arrival Proved
        own = 2;
    } else {
        MPI_Bcast(&steps, 1, MPI_INT, 0, W); // Arrival Proved
        if (steps > 3)
            MPI_Bcast(&rate, 1, MPI_INT, 0, W); // Arrival Proved
    }
    if (steps + rate)
        MPI_Barrier(W); // Arrival Proved
    if (own)
        MPI_Barrier(W); // Arrival Open
}

static void in_each_arm_but_tested_apart(void)
{
    int steps = ask();
    if (rank == 0) {
        if (steps > 3)
            MPI_Bcast(&steps, 1, MPI_INT, 0, W); // Arrival Suspected
    } else {
        if (steps > 3)
            MPI_Bcast(&steps, 1, MPI_INT, 0, W); // Arrival Suspected
    }
}

static void for_two_ranks(void)
{
    if (rank == 0)
        MPI_Barrier(W); // Arrival Open
    else if (rank == 1)
        MPI_Barrier(W); // Arrival Open
}

static int steps, rows, columns, depth, width, height, extra;

static void read_settings(void)
{
    double packed[7];
    if (rank == 0) {
        steps = ask(), rows = ask(), columns = ask(), depth = ask(), width = ask(), height = ask(), extra = ask();
        packed[0] = steps;
        packed[1] = rows;
        packed[2] = columns;
        packed[3] = depth;
        packed[4] = width;
        packed[5] = height;
        packed[6] = extra;
        depth++;
        packed[5] = 7;
    }
    MPI_Bcast(packed, 7, MPI_DOUBLE, 0, W);
    if (rank != 0) {
        steps = packed[0];
        rows = packed[2];
        columns = packed[1];
        depth = packed[3];
        height = packed[5];
        if (rank != 3)
            extra = packed[6];
    }
}

static void use_settings(void)
{
    if (steps)
        MPI_Barrier(W); // Arrival Proved
    if (rows)
        MPI_Barrier(W); // Arrival Open
    if (depth)
        MPI_Barrier(W); // Arrival Open
    if (width)
        MPI_Barrier(W); // Arrival Suspected
    if (height)
        MPI_Barrier(W); // Arrival Open
    if (extra)
        MPI_Barrier(W); // Arrival Open
}

static void sent_by_another(void)
{
    int n = 0, packed[1] = {0};
    if (rank == 0)
        packed[0] = n = ask();
    if (rank == 0)
        packed[0] = n;
    MPI_Bcast(packed, 1, MPI_INT, 1, W);
    if (rank != 0)
        n = packed[0];
    if (n)
        MPI_Barrier(W); // Arrival Open
}

static void sent_in_part(void)
{
    int n = 0, packed[2] = {0, 0};
    if (rank == 0) {
        n = ask();
        packed[1] = n;
    }
    MPI_Bcast(packed, 1, MPI_INT, 0, W);
    if (rank != 0)
        n = packed[1];
    if (n)
        MPI_Barrier(W); // Arrival Open
}

static void cut_short(void)
{
    int n = 0;
    char packed[1];
    if (rank == 0) {
        n = ask();
        packed[0] = n;
    }
    MPI_Bcast(packed, 1, MPI_CHAR, 0, W);
    if (rank != 0)
        n = packed[0];
    if (n)
        MPI_Barrier(W); // Arrival Open
}

static void never_asked(int asks)
{
    if (asks && system("true"))
        MPI_Barrier(W); // Arrival Proved
}

static void once_asked(int asks)
{
    if (asks && system("true"))
        MPI_Barrier(W); // Arrival Open
}

static void within_a_part(void)
{
    MPI_Comm part;
    MPI_Comm_split(W, rank % 2 ? 0 : MPI_UNDEFINED, 0, &part);
    if (part != MPI_COMM_NULL)
        MPI_Barrier(part); // Arrival Proved
}

static void within_an_earlier_part(void)
{
    int sum = 0;
    for (int i = 2; i < 4; i++) {
        MPI_Comm part;
        MPI_Comm_split(W, rank % i, 0, &part);
        if (sum > 1)
            MPI_Barrier(part); // Arrival Open
        MPI_Allreduce(&rank, &sum, 1, MPI_INT, MPI_SUM, part);
    }
}

static void on_signal(int number) { stop = number; }

static void before_the_handler_is_seen(void)
{
    stop = 0;
    if (stop)
        MPI_Barrier(W); // Arrival Open
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    signal(SIGINT, on_signal);
    MPI_Comm_rank(W, &rank);
    in_each_arm();
    in_each_arm_but_tested_apart();
    for_two_ranks();
    read_settings();
    use_settings();
    sent_by_another();
    sent_in_part();
    cut_short();
    never_asked(0);
    never_asked(0);
    once_asked(0);
    once_asked(1);
    within_a_part();
    within_a_part();
    within_an_earlier_part();
    before_the_handler_is_seen();
    return MPI_Finalize();
}
