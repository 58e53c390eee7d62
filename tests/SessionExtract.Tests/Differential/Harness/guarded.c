/* A PMPI layer that judges data. It compares the lengths and types at the two ends of each transfer, asks
   AddressSanitizer whether a buffer has room, and guards the buffers of pending operations. The first fault ends a run.

   The programs call a function for each load and store, and the linker sends those calls here (--wrap). Poisoning a
   pending buffer would not do: it may be read if it is being sent, and it need not end on a multiple of eight bytes.
   Messages travel in copies, so the library never aims at the memory of a run that has been given up. */
#include <sanitizer/asan_interface.h>

enum { MOST_MEMBERS = 4, MOST_OPERATIONS = 256, MOST_LOANS = 512, LOW_DRAWS = 10, HIGH_DRAWS = 11 };

/* One rank's part in a collective, with the number of elements that it sends to and expects from each rank. */
struct entry {
    int function, root, op, out_type, in_type, out[MOST_MEMBERS], in[MOST_MEMBERS];
};

#include "runner.h"

struct envelope {
    MPI_Datatype type;
    int count;
    char data[];
};

/* A request is an index into this table. A collective is carried out when it starts, and only keeps its loans. */
static struct operation {
    MPI_Request request;
    struct envelope *copy;
    char *buffer;
    MPI_Datatype type;
    int is_receive;
} operations[MOST_OPERATIONS];

static struct loan {
    const char *from, *to;
    int is_written, operation;
    unsigned long digest;
} loans[MOST_LOANS];

static int operation_count, loan_count, input;

const char *__asan_default_options(void) { return "detect_leaks=0:quarantine_size_mb=4:malloc_context_size=0"; }

/* Each pair of a size and an input has a folder, with the files that hold that input. */
static void begin(char **words)
{
    static char home[4096];
    char folder[64];
    snprintf(folder, sizeof folder, "%d-%s", size, words[1] ? words[1] : "");
    if ((!*home && !getcwd(home, sizeof home)) || chdir(home) || chdir(folder))
        abort();
    operation_count = loan_count = 0;
    input = words[1] ? atoi(words[1]) : 0;
}

static void print(FILE *log, const struct entry *entry) {}

static _Noreturn void fail(enum outcome outcome)
{
    note(outcome);
    shared->run.over = 1;
    longjmp(escape, 1);
}

static void touch(const char *from, size_t bytes, int is_written, enum outcome if_outside)
{
    if (!bytes)
        return;
    for (struct loan *loan = loans; loan < loans + loan_count; loan++)
        if ((is_written || loan->is_written) && from < loan->to && loan->from < from + bytes)
            fail(RACE);
    if (!from || __asan_region_is_poisoned((void *)from, bytes))
        fail(if_outside);
}

#define ACCESSES(bytes) \
    void __wrap___asan_load##bytes(char *at) { touch(at, bytes, 0, STRAY); } \
    void __wrap___asan_store##bytes(char *at) { touch(at, bytes, 1, STRAY); }
ACCESSES(1) ACCESSES(2) ACCESSES(4) ACCESSES(8) ACCESSES(16)

void *guarded_memcpy(void *to, const void *from, size_t bytes)
{
    touch(from, bytes, 0, STRAY);
    touch(to, bytes, 1, STRAY);
    return memmove(to, from, bytes);
}

void *guarded_memset(void *to, int value, size_t bytes)
{
    touch(to, bytes, 1, STRAY);
    return memset(to, value, bytes);
}

size_t guarded_fread(void *to, size_t each, size_t count, FILE *file)
{
    touch(to, each * count, 1, STRAY);
    return fread(to, each, count, file);
}

/* Some faults need many low or many high draws in a row, so two inputs get nothing else. */
int guarded_rand(void) { return input == LOW_DRAWS ? 0 : input == HIGH_DRAWS ? RAND_MAX : rand(); }

void guarded_free(void *block)
{
    size_t __sanitizer_get_allocated_size(const void *);
    if (block)
        touch(block, __sanitizer_get_allocated_size(block), 1, STRAY);
    free(block);
}

static size_t bytes_of(int count, MPI_Datatype type)
{
    int each;
    if (count < 0)
        fail(INVALID);
    PMPI_Type_size(type, &each);
    return (size_t)count * each;
}

static int open_operation(void)
{
    if (operation_count == MOST_OPERATIONS || loan_count + 2 * MOST_MEMBERS > MOST_LOANS)
        fail(ENDLESS);
    int index = 0;
    while (index < operation_count && operations[index].type)
        index++;
    operation_count += index == operation_count;
    operations[index] = (struct operation){MPI_REQUEST_NULL, .type = MPI_BYTE};
    pending++;
    return index;
}

/* gcc checks only the load in "*p += 1", so such a store shows only in what it has changed. */
static unsigned long digest(const char *from, const char *to)
{
    unsigned long sum = 0;
    while (from < to)
        sum = sum * 257 + *from++;
    return sum;
}

static void lend(int operation, const void *buffer, int offset, int count, MPI_Datatype type, int is_written)
{
    const char *from = (const char *)buffer + offset * (long)bytes_of(1, type);
    size_t bytes = bytes_of(count, type);
    touch(from, bytes, is_written, OVERFLOW);
    if (bytes)
        loans[loan_count++] = (struct loan){from, from + bytes, is_written, operation, digest(from, from + bytes)};
}

static int real_peer(int peer) { return peer == -1001 ? MPI_PROC_NULL : peer == -1002 ? MPI_ANY_SOURCE : peer; }

static int post(void *buffer, int count, MPI_Datatype type, int peer, int tag, int is_receive, MPI_Request *request)
{
    struct operation *it = &operations[*request = open_operation()];
    size_t bytes = bytes_of(count, type), whole = sizeof *it->copy + bytes;
    if ((peer = real_peer(peer)) == MPI_PROC_NULL)
        return MPI_SUCCESS;
    lend(*request, buffer, 0, count, type, is_receive);
    *it = (struct operation){MPI_REQUEST_NULL, malloc(whole), buffer, type, is_receive};
    if (is_receive)
        return event(PMPI_Irecv(it->copy, whole, MPI_BYTE, peer, tag, logged_world, &it->request));
    *it->copy = (struct envelope){type, count};
    memcpy(it->copy->data, buffer, bytes);
    return event(PMPI_Issend(it->copy, whole, MPI_BYTE, peer, tag, logged_world, &it->request));
}

static void hide_envelope(MPI_Status *status)
{
    int bytes;
    if (status != MPI_STATUS_IGNORE && !PMPI_Get_count(status, MPI_BYTE, &bytes) && bytes)
        PMPI_Status_set_elements(status, MPI_BYTE, bytes - sizeof(struct envelope));
}

int MPI_Wait(MPI_Request *request, MPI_Status *status)
{
    if (*request == MPI_REQUEST_NULL)
        return MPI_SUCCESS;
    struct operation *it = &operations[*request];
    int done, code;
    while (!(code = PMPI_Test(&it->request, &done, status)) && !done)
        idle();
    if (code)
        fail(TRUNCATED);
    event(code);
    if (it->copy && it->is_receive) {
        if (it->copy->count && it->copy->type != it->type)
            fail(MISTYPED);
        memcpy(it->buffer, it->copy->data, bytes_of(it->copy->count, it->type));
        hide_envelope(status);
    }
    for (int i = loan_count; i--;)
        if (loans[i].operation == *request) {
            if (!loans[i].is_written && loans[i].digest != digest(loans[i].from, loans[i].to))
                fail(RACE);
            loans[i] = loans[--loan_count];
        }
    free(it->copy);
    it->type = 0;
    pending--;
    *request = MPI_REQUEST_NULL;
    return MPI_SUCCESS;
}

int MPI_Waitall(int count, MPI_Request *requests, MPI_Status *statuses)
{
    for (int i = 0; i < count; i++)
        MPI_Wait(&requests[i], statuses == MPI_STATUSES_IGNORE ? MPI_STATUS_IGNORE : &statuses[i]);
    return MPI_SUCCESS;
}

int MPI_Probe(int peer, int tag, MPI_Comm comm, MPI_Status *status)
{
    UNTIL(found, PMPI_Iprobe(real_peer(peer), tag, comm, &found, status));
    hide_envelope(status);
    return MPI_SUCCESS;
}

#define MESSAGE void *data, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm
#define BLOCKING(status, start, ...) \
    { \
        MPI_Request request; \
        start(__VA_ARGS__, &request); \
        return MPI_Wait(&request, status); \
    }

int MPI_Isend(const MESSAGE, MPI_Request *request) { return post((void *)data, count, type, peer, tag, 0, request); }
int MPI_Irecv(MESSAGE, MPI_Request *request) { return post(data, count, type, peer, tag, 1, request); }
int MPI_Send(const MESSAGE) BLOCKING(MPI_STATUS_IGNORE, MPI_Isend, data, count, type, peer, tag, comm)
int MPI_Recv(MESSAGE, MPI_Status *status) BLOCKING(status, MPI_Irecv, data, count, type, peer, tag, comm)

int MPI_Sendrecv(const void *out, int out_count, MPI_Datatype out_type, int to, int out_tag, MESSAGE,
                 MPI_Status *status)
{
    MPI_Request request;
    MPI_Isend(out, out_count, out_type, to, out_tag, comm, &request);
    MPI_Recv(data, count, type, peer, tag, comm, status);
    return MPI_Wait(&request, MPI_STATUS_IGNORE);
}

/* All ranks wait for each other, and each compares all parts. */
static void agree(struct entry mine)
{
    int turn = shared->run.logged[rank];
    shared->entries[rank][turn] = mine;
    shared->run.logged[rank]++;
    event(MPI_SUCCESS);
    for (int other = 0, flag; other < size; other++)
        for (; shared->run.logged[other] <= turn; idle())
            PMPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, logged_world, &flag, MPI_STATUS_IGNORE);
    for (int from = 0; from < size; from++)
        for (int to = 0; to < size; to++) {
            struct entry *sender = &shared->entries[from][turn], *receiver = &shared->entries[to][turn];
            if (sender->function != receiver->function || sender->root != receiver->root || sender->op != receiver->op
                || sender->out[to] != receiver->in[from])
                fail(MISMATCH);
            if (sender->out[to] && sender->out_type != receiver->in_type)
                fail(MISTYPED);
        }
}

/* What a rank sends or receives in a collective: one piece that goes with all peers, or a piece for each. */
struct side {
    const void *buffer;
    int count;
    MPI_Datatype type;
    enum { NOBODY, ROOT, ALL_ALIKE, EACH } peers;
    const int *counts, *offsets;
};

static void describe(int operation, struct side side, int root, int is_written, int *counts)
{
    if (side.peers == ROOT || side.peers == ALL_ALIKE)
        lend(operation, side.buffer, 0, side.count, side.type, is_written);
    for (int peer = 0; peer < size && side.peers != NOBODY; peer++) {
        counts[peer] = side.peers == ROOT && peer != root ? 0 : side.counts ? side.counts[peer] : side.count;
        if (side.peers == EACH)
            lend(operation, side.buffer, side.counts ? side.offsets[peer] : peer * side.count, counts[peer], side.type,
                 is_written);
    }
}

static MPI_Request enter(int function, int root, MPI_Op op, struct side out, struct side in)
{
    struct entry mine = {function, root, op, out.type, in.type};
    int operation = open_operation();
    describe(operation, out, root, 0, mine.out);
    describe(operation, in, root, 1, mine.in);
    /* The root of a broadcast has one buffer. */
    if (out.peers == ALL_ALIKE && in.peers == NOBODY)
        mine.out[rank] = 0;
    agree(mine);
    return operation;
}

#define AT_ROOT(peers) (rank == root ? peers : NOBODY)
#define SIDE(...) ((struct side){__VA_ARGS__})
/* No rank may go on, and give the run up, while the library still moves data on another. */
#define START(name, root, op, out, in, ...) \
    MPI_Request real, operation = enter(__LINE__, root, op, out, in); \
    finish(PMPI_I##name(__VA_ARGS__, comm, &real), &real); \
    agree((struct entry){0})
#define NONBLOCKING(...) { START(__VA_ARGS__); *request = operation; return MPI_SUCCESS; }
#define COLLECTIVE(...) { START(__VA_ARGS__); return MPI_Wait(&operation, MPI_STATUS_IGNORE); }
#define FOLDED const void *out, void *in, int count, MPI_Datatype type, MPI_Op op
#define OUT const void *out, int out_count, MPI_Datatype out_type
#define IN void *in, int in_count, MPI_Datatype in_type
#define OUT_V const void *out, const int *out_counts, const int *out_offsets, MPI_Datatype out_type
#define IN_V void *in, const int *in_counts, const int *in_offsets, MPI_Datatype in_type
#define SENT(peers) SIDE(out, out_count, out_type, peers)
#define GOT(peers) SIDE(in, in_count, in_type, peers)
#define SENT_V(peers) SIDE(out, 0, out_type, peers, out_counts, out_offsets)
#define GOT_V(peers) SIDE(in, 0, in_type, peers, in_counts, in_offsets)

int MPI_Ibcast(void *data, int count, MPI_Datatype type, int root, MPI_Comm comm, MPI_Request *request)
    NONBLOCKING(bcast, root, 0, SIDE(data, count, type, AT_ROOT(ALL_ALIKE)),
                SIDE(data, count, type, rank == root ? NOBODY : ROOT), data, count, type, root)
int MPI_Iallreduce(FOLDED, MPI_Comm comm, MPI_Request *request)
    NONBLOCKING(allreduce, 0, op, SIDE(out, count, type, ALL_ALIKE), SIDE(in, count, type, ALL_ALIKE),
                out, in, count, type, op)
int MPI_Bcast(void *data, int count, MPI_Datatype type, int root, MPI_Comm comm)
    BLOCKING(MPI_STATUS_IGNORE, MPI_Ibcast, data, count, type, root, comm)
int MPI_Allreduce(FOLDED, MPI_Comm comm) BLOCKING(MPI_STATUS_IGNORE, MPI_Iallreduce, out, in, count, type, op, comm)
int MPI_Reduce(FOLDED, int root, MPI_Comm comm)
    COLLECTIVE(reduce, root, op, SIDE(out, count, type, ROOT), SIDE(in, count, type, AT_ROOT(ALL_ALIKE)),
               out, in, count, type, op, root)
int MPI_Gather(OUT, IN, int root, MPI_Comm comm)
    COLLECTIVE(gather, root, 0, SENT(ROOT), GOT(AT_ROOT(EACH)), out, out_count, out_type, in, in_count, in_type, root)
int MPI_Scatter(OUT, IN, int root, MPI_Comm comm)
    COLLECTIVE(scatter, root, 0, SENT(AT_ROOT(EACH)), GOT(ROOT), out, out_count, out_type, in, in_count, in_type, root)
int MPI_Allgather(OUT, IN, MPI_Comm comm)
    COLLECTIVE(allgather, 0, 0, SENT(ALL_ALIKE), GOT(EACH), out, out_count, out_type, in, in_count, in_type)
int MPI_Alltoall(OUT, IN, MPI_Comm comm)
    COLLECTIVE(alltoall, 0, 0, SENT(EACH), GOT(EACH), out, out_count, out_type, in, in_count, in_type)
int MPI_Gatherv(OUT, IN_V, int root, MPI_Comm comm)
    COLLECTIVE(gatherv, root, 0, SENT(ROOT), GOT_V(AT_ROOT(EACH)),
               out, out_count, out_type, in, in_counts, in_offsets, in_type, root)
int MPI_Scatterv(OUT_V, IN, int root, MPI_Comm comm)
    COLLECTIVE(scatterv, root, 0, SENT_V(AT_ROOT(EACH)), GOT(ROOT),
               out, out_counts, out_offsets, out_type, in, in_count, in_type, root)
int MPI_Allgatherv(OUT, IN_V, MPI_Comm comm)
    COLLECTIVE(allgatherv, 0, 0, SENT(ALL_ALIKE), GOT_V(EACH),
               out, out_count, out_type, in, in_counts, in_offsets, in_type)
int MPI_Alltoallv(OUT_V, IN_V, MPI_Comm comm)
    COLLECTIVE(alltoallv, 0, 0, SENT_V(EACH), GOT_V(EACH),
               out, out_counts, out_offsets, out_type, in, in_counts, in_offsets, in_type)

int MPI_Barrier(MPI_Comm comm)
{
    agree((struct entry){__LINE__});
    return MPI_SUCCESS;
}

int MPI_Finalize(void)
{
    agree((struct entry){__LINE__});
    if (pending)
        fail(LEAK);
    finalized = 1;
    return MPI_SUCCESS;
}
