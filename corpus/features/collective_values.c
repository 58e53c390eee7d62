// Each collective delivers the values that the standard says.
// options: -n 4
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
    if (size != 4)
        MPI_Abort(MPI_COMM_WORLD, 1);
    int value = rank + 1, result, all[4], out[4], counts[] = {1, 1, 1, 1}, backwards[] = {3, 2, 1, 0};
    MPI_Allreduce(&value, &result, 1, MPI_INT, MPI_PROD, MPI_COMM_WORLD);
    require(result == 24);
    MPI_Scan(&value, &result, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    require(result == value * (value + 1) / 2);
    MPI_Exscan(&value, &result, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    require(rank == 0 || result == rank);
    MPI_Reduce(&value, &result, 1, MPI_INT, MPI_SUM, 2, MPI_COMM_WORLD);
    MPI_Bcast(&result, 1, MPI_INT, 2, MPI_COMM_WORLD);
    require(result == 10);
    MPI_Allgather(&value, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD);
    require(all[0] == 1 && all[3] == 4 && all[rank] == value);
    MPI_Gatherv(&value, 1, MPI_INT, all, counts, backwards, MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Scatter(all, 1, MPI_INT, &result, 1, MPI_INT, 0, MPI_COMM_WORLD);
    require(result == 4 - rank);
    for (int i = 0; i < 4; i++)
        out[i] = 10 * rank + i;
    MPI_Alltoall(out, 1, MPI_INT, all, 1, MPI_INT, MPI_COMM_WORLD);
    require(all[1] == 10 + rank && all[3] == 30 + rank);
    all[rank] = -rank;
    MPI_Allgather(MPI_IN_PLACE, 0, MPI_DATATYPE_NULL, all, 1, MPI_INT, MPI_COMM_WORLD);
    require(all[2] == -2);
    MPI_Finalize();
    return 0;
}
