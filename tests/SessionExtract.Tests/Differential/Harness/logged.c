/* A PMPI layer that makes sends synchronous and collectives synchronising, and logs what is sent. A message is
   "SENDER,RECEIVER,DATATYPE,TAG", and a collective is "MEMBER,FUNCTION,OPERATOR,ROOT,MEMBERS", with the members as
   bits. All ranks are those of the world. */
enum { LONGEST_CALL = 96 };
struct entry {
    char text[LONGEST_CALL];
};

#include "runner.h"

static void begin(char **words) {}

static void print(FILE *log, const struct entry *entry) { fprintf(log, " %s", entry->text); }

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

#define LOG(...) snprintf(shared->entries[rank][shared->run.logged[rank]++].text, LONGEST_CALL, __VA_ARGS__)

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

int MPI_Finalize(void)
{
    agree(__LINE__, 0, logged_world);
    if (pending)
        stop(LEAK);
    finalized = 1;
    return MPI_SUCCESS;
}
