// options: -n 4
// verdict: error
/* Agrees on how far an unlimited dimension must grow before a parallel write. */
#include <mpi.h>
#include <stdio.h>

typedef unsigned long long extent_t;

struct variable {
    int dimensions;
    extent_t extent[3];
};

static int agree(void *value, MPI_Datatype type, MPI_Comm comm)
{
    return MPI_Allreduce(MPI_IN_PLACE, value, 1, type, MPI_MAX, comm); // expect: buffer-type
}

static void make_room(struct variable *v, const extent_t *start, const extent_t *count, MPI_Comm comm)
{
    for (int d = 0; d < v->dimensions; d++) {
        extent_t wanted = start[d] + count[d];
        if (wanted < v->extent[d])
            wanted = v->extent[d];
        if (agree(&wanted, MPI_INT, comm) != MPI_SUCCESS)
            MPI_Abort(comm, 1);
        v->extent[d] = wanted;
    }
}

int main(int argc, char **argv)
{
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    struct variable samples = {2, {0, 16, 0}};
    extent_t start[2] = {rank * 900000000ULL, 0};
    extent_t count[2] = {900000000ULL, 16};
    make_room(&samples, start, count, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%llu x %llu\n", samples.extent[0], samples.extent[1]);

    MPI_Finalize();
    return 0;
}
