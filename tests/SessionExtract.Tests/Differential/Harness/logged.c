/* A PMPI layer that makes sends synchronous and collectives synchronising, and logs what is sent.
   It reads lines "PROGRAM SIZE ARGUMENT..." from the file "runs", and writes a line for each to "log":
   the outcome and, if the run is complete, each rank's calls in order. A message is "SENDER,RECEIVER,DATATYPE,TAG", and a
   collective is "MEMBER,FUNCTION,OPERATOR,ROOT,MEMBERS", with the members as bits. All ranks are those of the world.

   Every wait is a loop of polls, in rounds that all ranks take part in. After many rounds in which no call has
   started or ended, the run is stuck: its communicator is abandoned, and the next run starts. */
#include <fcntl.h>
#include <mpi.h>
#include <setjmp.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MOST_RANKS = 8, QUIET_ROUNDS = 24, MOST_EVENTS = 40000, LONGEST_CALL = 96, NO_ROOT = -1 };
enum outcome { COMPLETE, STUCK, MISMATCH, INVALID, LEAK, UNFINALIZED, ENDLESS, ABORTED };
static const char *const outcomes[] = {"Complete", "Stuck", "Mismatch", "Invalid", "Leak", "Unfinalized", "Endless", "Aborted"};

static struct {
    atomic_int arrivals;
    struct {
        atomic_int events, over, outcome;
        atomic_int round[MOST_RANKS], logged[MOST_RANKS];
    } run;
    char calls[MOST_RANKS][MOST_EVENTS][LONGEST_CALL];
} *shared;

extern int (*const programs[])(int, char **);
MPI_Comm logged_world;
static int rank, size, processes, pending, finalized, quiet, events_seen;
static jmp_buf escape;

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

static int real_peer(int peer)
{
    return peer == -1001 ? MPI_PROC_NULL : peer == -1002 ? MPI_ANY_SOURCE : peer < 0 ? MOST_RANKS : peer;
}

static int in_world(int member, MPI_Comm comm)
{
    MPI_Group group, world;
    int translated;
    PMPI_Comm_group(comm, &group);
    PMPI_Comm_group(logged_world, &world);
    PMPI_Group_translate_ranks(group, 1, &member, world, &translated);
    PMPI_Group_free(&group);
    PMPI_Group_free(&world);
    return translated;
}

#define LOG(...) snprintf(shared->calls[rank][shared->run.logged[rank]++], LONGEST_CALL, __VA_ARGS__)

int MPI_Isend(const void *data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    peer = real_peer(peer);
    event(PMPI_Issend(data, count, type, peer, tag, comm, request));
    pending++;
    if (peer != MPI_PROC_NULL) {
        char name[MPI_MAX_OBJECT_NAME];
        int length;
        PMPI_Type_get_name(type, name, &length);
        LOG("%d,%d,%s,%d", rank, in_world(peer, comm), name, tag);
    }
    return MPI_SUCCESS;
}

int MPI_Issend(const void *data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    return MPI_Isend(data, count, type, peer, tag, comm, request);
}

int MPI_Irecv(void *data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request)
{
    pending++;
    return event(PMPI_Irecv(data, count, type, real_peer(peer), tag, comm, request));
}

int MPI_Wait(MPI_Request *request, MPI_Status *status)
{
    pending -= *request != MPI_REQUEST_NULL;
    UNTIL(done, PMPI_Test(request, &done, status));
    return MPI_SUCCESS;
}

int MPI_Waitall(int count, MPI_Request *requests, MPI_Status *statuses)
{
    for (int i = 0; i < count; i++)
        MPI_Wait(&requests[i], statuses == MPI_STATUSES_IGNORE ? MPI_STATUS_IGNORE : &statuses[i]);
    return MPI_SUCCESS;
}

int MPI_Waitany(int count, MPI_Request *requests, int *which, MPI_Status *status)
{
    UNTIL(done, PMPI_Testany(count, requests, which, &done, status));
    pending -= *which != MPI_UNDEFINED;
    return MPI_SUCCESS;
}

int MPI_Probe(int peer, int tag, MPI_Comm comm, MPI_Status *status)
{
    UNTIL(found, PMPI_Iprobe(real_peer(peer), tag, comm, &found, status));
    return MPI_SUCCESS;
}

int MPI_Send(const void *data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm)
{
    MPI_Request request;
    MPI_Isend(data, count, type, peer, tag, comm, &request);
    return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

int MPI_Ssend(const void *data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm)
{
    return MPI_Send(data, count, type, peer, tag, comm);
}

int MPI_Recv(void *data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Status *status)
{
    MPI_Request request;
    MPI_Irecv(data, count, type, peer, tag, comm, &request);
    return MPI_Wait(&request, status);
}

int MPI_Sendrecv(const void *out, int out_count, MPI_Datatype out_type, int to, int out_tag,
                 void *in, int in_count, MPI_Datatype in_type, int from, int in_tag, MPI_Comm comm, MPI_Status *status)
{
    MPI_Request request;
    MPI_Isend(out, out_count, out_type, to, out_tag, comm, &request);
    MPI_Recv(in, in_count, in_type, from, in_tag, comm, status);
    return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

/* The members wait for each other, and compare what they are about to do. */
static void agree(int line, int root, MPI_Comm comm)
{
    static int calls[2];
    MPI_Request request;
    calls[0] = line * 100 + root;
    calls[1] = -calls[0];
    finish(PMPI_Iallreduce(MPI_IN_PLACE, calls, 2, MPI_INT, MPI_MAX, comm, &request), &request);
    if (calls[0] != -calls[1])
        stop(MISMATCH);
}

static const char *operator_name(MPI_Op op)
{
#define NAME(known) op == known ? #known :
    return NAME(MPI_SUM) NAME(MPI_PROD) NAME(MPI_MIN) NAME(MPI_MAX) NAME(MPI_MINLOC) NAME(MPI_MAXLOC)
        NAME(MPI_LAND) NAME(MPI_LOR) NAME(MPI_LXOR) NAME(MPI_BAND) NAME(MPI_BOR) NAME(MPI_BXOR) "";
}

/* A protocol need not show a collective that has one member. */
static void log_collective(const char *function, MPI_Op op, int root, MPI_Comm comm)
{
    int members, bits = 0;
    PMPI_Comm_size(comm, &members);
    for (int member = 0; member < members; member++)
        bits |= 1 << in_world(member, comm);
    if (members > 1)
        LOG("%d,%s,%s,%d,%d", rank, function, operator_name(op), root == NO_ROOT ? root : in_world(root, comm), bits);
}

#define COLLECTIVE(name, op, root, ...) \
    { \
        MPI_Request request; \
        agree(__LINE__, root, comm); \
        finish(PMPI_I##name(__VA_ARGS__, &request), &request); \
        log_collective(#name, op, root, comm); \
        return MPI_SUCCESS; \
    }
#define FOLDED const void *out, void *in, int count, MPI_Datatype type, MPI_Op op
#define PAIRED const void *out, int out_count, MPI_Datatype out_type, void *in, int in_count, MPI_Datatype in_type

int MPI_Barrier(MPI_Comm comm) COLLECTIVE(barrier, MPI_OP_NULL, NO_ROOT, comm)
int MPI_Bcast(void *data, int count, MPI_Datatype type, int root, MPI_Comm comm) COLLECTIVE(bcast, MPI_OP_NULL, root, data, count, type, root, comm)
int MPI_Reduce(FOLDED, int root, MPI_Comm comm) COLLECTIVE(reduce, op, root, out, in, count, type, op, root, comm)
int MPI_Allreduce(FOLDED, MPI_Comm comm) COLLECTIVE(allreduce, op, NO_ROOT, out, in, count, type, op, comm)
int MPI_Scan(FOLDED, MPI_Comm comm) COLLECTIVE(scan, op, NO_ROOT, out, in, count, type, op, comm)
int MPI_Gather(PAIRED, int root, MPI_Comm comm) COLLECTIVE(gather, MPI_OP_NULL, root, out, out_count, out_type, in, in_count, in_type, root, comm)
int MPI_Scatter(PAIRED, int root, MPI_Comm comm) COLLECTIVE(scatter, MPI_OP_NULL, root, out, out_count, out_type, in, in_count, in_type, root, comm)
int MPI_Allgather(PAIRED, MPI_Comm comm) COLLECTIVE(allgather, MPI_OP_NULL, NO_ROOT, out, out_count, out_type, in, in_count, in_type, comm)
int MPI_Alltoall(PAIRED, MPI_Comm comm) COLLECTIVE(alltoall, MPI_OP_NULL, NO_ROOT, out, out_count, out_type, in, in_count, in_type, comm)

int MPI_Comm_split(MPI_Comm comm, int colour, int key, MPI_Comm *made)
{
    agree(__LINE__, 0, comm);
    return event(PMPI_Comm_split(comm, colour, key, made));
}

int MPI_Comm_dup(MPI_Comm comm, MPI_Comm *made)
{
    MPI_Request request;
    agree(__LINE__, 0, comm);
    return finish(PMPI_Comm_idup(comm, made, &request), &request);
}

int MPI_Comm_free(MPI_Comm *comm)
{
    agree(__LINE__, 0, *comm);
    return event(PMPI_Comm_free(comm));
}

int MPI_Init(int *argc, char ***argv) { return MPI_SUCCESS; }

int MPI_Abort(MPI_Comm comm, int status) { stop(ABORTED); }

int MPI_Finalize(void)
{
    agree(__LINE__, 0, logged_world);
    if (pending)
        stop(LEAK);
    finalized = 1;
    return MPI_SUCCESS;
}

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
                    fprintf(log, " %s", shared->calls[caller][call]);
            fprintf(log, "\n");
            fflush(log);
            memset(&shared->run, 0, sizeof shared->run);
        }
        meet();
    }

    /* Abandoned operations would hold a real MPI_Finalize up. */
    _exit(0);
}
