#include <mpi.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define W MPI_COMM_WORLD

struct team { int rank, steps; void (*step)(struct team *); };
static volatile int stop;

static void *allocate(size_t size) { return calloc(1, size); }
static void share(void *data, int bytes) { MPI_Bcast(data, bytes, MPI_BYTE, 0, W); }
static void on_signal(int number) { stop = number; }
static void set_both(int *a, int *b, int value) { *a = 1; *b = value; }

static void together(struct team *team)
{
    for (int i = 0; i < team->steps; i++)
        MPI_Barrier(W); // Arrival Proved
}

static void apart(struct team *team)
{
    if (team->rank % 2)
        MPI_Barrier(W); // Arrival Suspected
}

static void halve(int n)
{
    if (n > 1) {
        MPI_Barrier(W); // Arrival Proved
        halve(n / 2);
    }
}

static void count_down(int n)
{
    if (n > 0) {
        MPI_Barrier(W); // Arrival Suspected
        count_down(n - 1);
    }
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    struct team *team = allocate(sizeof *team), *other = allocate(sizeof *other), copy;
    MPI_Comm_rank(W, &team->rank);
    team->steps = argc;
    other->steps = team->rank;
    team->step = argc > 2 ? together : apart;
    team->step(team);
    halve(argc);
    count_down(team->rank);

    share(other, sizeof *other);
    if (other->steps)
        MPI_Barrier(W); // Arrival Proved

    memcpy(&copy, team, sizeof copy);
    if (copy.steps)
        MPI_Barrier(W); // Arrival Proved

    int half[2] = {team->rank, team->rank};
    share(half, sizeof half[0]);
    if (half[1])
        MPI_Barrier(W); // Arrival Open

    int aliased;
    set_both(&aliased, &aliased, system("true"));
    if (aliased)
        MPI_Barrier(W); // Arrival Open

    struct team bytes = {0};
    ((char *)&bytes)[argc] = (char)team->rank;
    if (bytes.steps)
        MPI_Barrier(W); // Arrival Open

    signal(SIGINT, on_signal);
    stop = 0;
    if (stop)
        MPI_Barrier(W); // Arrival Open
    return MPI_Finalize();
}
