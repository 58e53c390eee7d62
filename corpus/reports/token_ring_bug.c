// options: -n 4
// verdict: error

#include <stdio.h>
#include <mpi.h>

#define TOKEN_TAG 42

typedef struct ring_state {
    int rank, size;
    int prev, next;
} ring_state;

static void ring_setup(ring_state* r)
{
    MPI_Comm_rank(MPI_COMM_WORLD, &r->rank);
    MPI_Comm_size(MPI_COMM_WORLD, &r->size);
    r->next = (r->rank + 1) % r->size;
    r->prev = (r->rank - 1) % r->size;
}

static int count_done(const ring_state* r, int done_here)
{
    int token = done_here;

    if(r->size == 1) {
        return token;
    }
    if(r->rank == 0) {
        MPI_Send(&token, 1, MPI_INT, r->next, TOKEN_TAG, MPI_COMM_WORLD);
        MPI_Recv(&token, 1, MPI_INT, r->prev, TOKEN_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE); // expect: invalid-rank|unreceived-message|buffering-deadlock
    }
    else {
        MPI_Recv(&token, 1, MPI_INT, r->prev, TOKEN_TAG, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        token += done_here;
        MPI_Send(&token, 1, MPI_INT, r->next, TOKEN_TAG, MPI_COMM_WORLD);
    }
    return token;
}

int main(int argc, char** argv)
{
    ring_state r;

    MPI_Init(&argc, &argv);
    ring_setup(&r);
    int done = count_done(&r, 10);
    if(r.rank == 0) {
        printf("%d items processed\n", done);
    }
    MPI_Finalize();
    return 0;
}
