/* Runs many programs in one job. It reads lines "PROGRAM SIZE ARGUMENT..." from the file "runs", and writes a line for
   each to "log": the outcome and, if the run is complete, each rank's entries in order.

   Every wait is a loop of polls, in rounds that all ranks take part in. After many rounds in which no call has
   started or ended, the run is stuck: its communicator is abandoned, and the next run starts.

   A PMPI layer defines struct entry, includes this file, and then defines begin, print and the calls of MPI. */
#include <fcntl.h>
#include <mpi.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_RANKS = 8, QUIET_ROUNDS = 24, MOST_EVENTS = 40000, NO_ROOT = -1 };
enum outcome {
    COMPLETE, STUCK, MISMATCH, INVALID, LEAK, UNFINALIZED, ENDLESS, ABORTED, TRUNCATED, MISTYPED, OVERFLOW, RACE, STRAY
};
static const char *const outcomes[] = {
    "Complete", "Stuck", "Mismatch", "Invalid", "Leak", "Unfinalized", "Endless", "Aborted", "Truncated", "Mistyped",
    "Overflow", "Race", "Stray",
};

static struct {
    atomic_int arrivals;
    struct {
        atomic_int events, over, outcome;
        atomic_int round[MOST_RANKS], logged[MOST_RANKS];
    } run;
    struct entry entries[MOST_RANKS][MOST_EVENTS];
} *shared;

extern int (*const programs[])(int, char **);
MPI_Comm logged_world;
static int rank, size, processes, pending, finalized, quiet, events_seen;
static jmp_buf escape;

static void begin(char **words);
static void print(FILE *log, const struct entry *entry);

static void meet(void)
{
    static int meetings;
    shared->arrivals++;
    for (meetings++; shared->arrivals < meetings * processes;)
        usleep(rank < size ? 500 : 3000);
}

static void note(enum outcome outcome)
{
    for (int old = shared->run.outcome; old < (int)outcome;)
        atomic_compare_exchange_weak(&shared->run.outcome, &old, outcome);
}

static void idle(void)
{
    static int waits;
    int slowest = shared->run.round[rank];
    for (int other = 0; other < size; other++)
        slowest = shared->run.round[other] < slowest ? shared->run.round[other] : slowest;
    if (slowest == shared->run.round[rank]) {
        shared->run.round[rank]++;
        waits = 0;
        quiet = shared->run.events == events_seen ? quiet + 1 : 0;
        events_seen = shared->run.events;
    }
    if (quiet > QUIET_ROUNDS) {
        note(STUCK);
        shared->run.over = 1;
    }
    if (shared->run.over)
        longjmp(escape, 1);
    usleep(++waits > 4 ? 1000 : 50);
}

/* Messages in flight must land before the stack that they aim at is given up. */
static _Noreturn void stop(enum outcome outcome)
{
    note(outcome);
    for (int flag;; idle())
        PMPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, logged_world, &flag, MPI_STATUS_IGNORE);
}

static int event(int code)
{
    if (code != MPI_SUCCESS)
        stop(INVALID);
    if (shared->run.events++ > MOST_EVENTS)
        stop(ENDLESS);
    return MPI_SUCCESS;
}

#define UNTIL(flag, poll) \
    for (int flag = 0, code; code = (poll), (code || flag) ? event(code) : 1;) \
        idle()

static int finish(int code, MPI_Request *request)
{
    event(code);
    UNTIL(done, PMPI_Test(request, &done, MPI_STATUS_IGNORE));
    return MPI_SUCCESS;
}

int MPI_Init(int *argc, char ***argv) { return MPI_SUCCESS; }

int MPI_Abort(MPI_Comm comm, int status) { stop(ABORTED); }

void logged_exit(int status)
{
    if (!finalized)
        stop(status ? ABORTED : UNFINALIZED);
    if (shared->run.outcome != COMPLETE)
        stop(STUCK);
    /* The others may still be stopping, and must not wait for this rank's rounds. */
    shared->run.round[rank] = 1 << 30;
    longjmp(escape, 1);
}

static void run(int program, char **words, int count, MPI_Comm *world, MPI_Comm base)
{
    if (*world == MPI_COMM_NULL) {
        MPI_Request request;
        PMPI_Comm_idup(base, world, &request);
        for (int done = 0; PMPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;)
            usleep(20);
        PMPI_Comm_set_errhandler(*world, MPI_ERRORS_RETURN);
    }
    logged_world = *world;
    pending = finalized = quiet = 0;
    begin(words);
    if (!setjmp(escape))
        logged_exit(programs[program](count, words));
}

int main(int argc, char **argv)
{
    MPI_Comm bases[MOST_RANKS + 1], worlds[MOST_RANKS + 1];
    PMPI_Init(&argc, &argv);
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    PMPI_Comm_size(MPI_COMM_WORLD, &processes);
    PMPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    PMPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_RETURN);
    for (int n = 1; n <= processes; n++) {
        worlds[n] = MPI_COMM_NULL;
        bases[n] = MPI_COMM_WORLD;
        if (n < processes)
            PMPI_Comm_split(MPI_COMM_WORLD, rank < n ? 0 : MPI_UNDEFINED, rank, &bases[n]);
    }

    int file = open("shared", O_RDWR | O_CREAT, 0600);
    if (ftruncate(file, sizeof *shared))
        return 1;
    shared = mmap(NULL, sizeof *shared, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    FILE *runs = fopen("runs", "r"), *log = rank == 0 ? fopen("log", "w") : NULL;
    freopen("/dev/null", "w", stdout);
    for (char line[4096]; fgets(line, sizeof line, runs);) {
        int program = atoi(strtok(line, " \n")), count = 1;
        char *words[64] = {"program"};
        size = atoi(strtok(NULL, " \n"));
        while ((words[count] = strtok(NULL, " \n")))
            count++;
        if (rank < size)
            run(program, words, count, &worlds[size], bases[size]);
        meet();
        if (shared->run.outcome != COMPLETE)
            worlds[size] = MPI_COMM_NULL;
        meet();
        if (rank == 0) {
            fprintf(log, "%s", outcomes[shared->run.outcome]);
            for (int caller = 0; caller < size && shared->run.outcome == COMPLETE; caller++)
                for (int call = 0; call < shared->run.logged[caller]; call++)
                    print(log, &shared->entries[caller][call]);
            fprintf(log, "\n");
            fflush(log);
            memset(&shared->run, 0, sizeof shared->run);
        }
        meet();
    }

    /* Abandoned operations would hold a real MPI_Finalize up. */
    _exit(0);
}
