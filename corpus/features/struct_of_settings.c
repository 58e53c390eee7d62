// A struct datatype carries the number of steps, and leaves a field out.
// options: -n 4
// verdict: verified
#include <mpi.h>
#include <stddef.h>

struct settings {
    char mode;
    double rate;
    int steps, owner;
};

/* A wrong value becomes a finding. */
static void require(int holds) {
    if (!holds)
        MPI_Barrier(MPI_COMM_NULL);
}

int main(int argc, char **argv) {
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    struct settings mine = {'x', 0.5, rank == 0 ? 3 : 0, rank};
    MPI_Aint places[] = {offsetof(struct settings, mode), offsetof(struct settings, rate), offsetof(struct settings, steps)}, lower, extent;
    MPI_Datatype types[] = {MPI_CHAR, MPI_DOUBLE, MPI_INT}, settings, block;
    int bytes;
    MPI_Type_create_struct(3, (int[]){1, 1, 1}, places, types, &settings);
    MPI_Type_commit(&settings);
    MPI_Type_size(settings, &bytes);
    MPI_Type_get_extent(settings, &lower, &extent);
    require(bytes == 13 && lower == 0 && extent == 24);
    MPI_Bcast(&mine, 1, settings, 0, MPI_COMM_WORLD);
    require(mine.steps == 3 && mine.owner == rank);
    MPI_Type_create_subarray(2, (int[]){4, 6}, (int[]){2, 3}, (int[]){1, 2}, MPI_ORDER_C, MPI_INT, &block);
    MPI_Type_get_true_extent(block, &lower, &extent);
    require(lower == 32 && extent == 36);
    MPI_Type_free(&block);
    MPI_Type_free(&settings);
    MPI_Finalize();
    return 0;
}
