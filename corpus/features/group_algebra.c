// Groups are combined, and the even ranks get a communicator of their own.
// options: -n 7
// verdict: verified
#include <mpi.h>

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
    MPI_Group world, even, odd, both;
    int range[1][3] = {{0, size - 1, 2}}, count, place, zero = 0, verdict;
    MPI_Comm_group(MPI_COMM_WORLD, &world);
    MPI_Group_range_incl(world, 1, range, &even);
    MPI_Group_difference(world, even, &odd);
    MPI_Group_union(odd, even, &both);
    MPI_Group_size(even, &count);
    require(count == (size + 1) / 2);
    MPI_Group_translate_ranks(even, 1, &zero, both, &place);
    require(place == size / 2);
    MPI_Group_compare(world, both, &verdict);
    require(verdict == (size > 1 ? MPI_SIMILAR : MPI_IDENT));
    MPI_Comm evens;
    MPI_Comm_create(MPI_COMM_WORLD, even, &evens);
    require((evens == MPI_COMM_NULL) == rank % 2);
    if (evens != MPI_COMM_NULL) {
        MPI_Comm_rank(evens, &place);
        require(place == rank / 2);
        MPI_Barrier(evens);
        MPI_Comm_free(&evens);
    }
    MPI_Group_free(&world);
    MPI_Group_free(&even);
    MPI_Group_free(&odd);
    MPI_Group_free(&both);
    MPI_Finalize();
    return 0;
}
