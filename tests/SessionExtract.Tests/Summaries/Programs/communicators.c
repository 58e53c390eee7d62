#include <mpi.h>
#include <stdlib.h>

#define W MPI_COMM_WORLD
static int rank;

static void a_copy_is_another(void)
{
    MPI_Comm copy;
    MPI_Comm_dup(W, &copy);
    MPI_Barrier(copy); // Arrival Proved
    if (rank == 0)
        MPI_Barrier(copy); // Arrival Suspected
    else
        MPI_Barrier(W); // Arrival Suspected
    MPI_Barrier(rank ? copy : W); // Arrival Open
    if (rank == 0)
        MPI_Gather(MPI_IN_PLACE, 0, MPI_INT, 0, 0, MPI_INT, 0, copy); // Arrival Proved
    else
        MPI_Gather(0, 0, MPI_INT, 0, 0, MPI_INT, 0, copy); // Arrival Proved
}

static void made_in_each_arm(void)
{
    MPI_Comm copy;
    if (rank == 0) {
        MPI_Comm_dup(W, &copy);
        MPI_Barrier(copy); // Arrival Open
    } else {
        MPI_Comm_dup(W, &copy);
        MPI_Barrier(copy);
    }
}

static void started_in_either_order(void)
{
    MPI_Comm copy;
    MPI_Request requests[2];
    MPI_Comm_dup(W, &copy);
    if (rank == 0) {
        MPI_Ibarrier(W, &requests[0]); // Arrival Open
        MPI_Ibcast(0, 0, MPI_INT, 0, copy, &requests[1]);
    } else {
        MPI_Ibcast(0, 0, MPI_INT, 0, copy, &requests[1]);
        MPI_Ibarrier(W, &requests[0]);
    }
    MPI_Waitall(2, requests, MPI_STATUSES_IGNORE);
}

static MPI_Comm or_all(MPI_Comm part)
{
    if (part == MPI_COMM_NULL)
        return W;
    return part;
}

static void chosen(int level)
{
    MPI_Comm parts[3] = {W}, part;
    int sum;
    MPI_Comm_split(W, rank % 2, 0, &parts[1]);
    MPI_Comm_split(W, rank / 2, 0, &parts[2]);
    MPI_Barrier(parts[level]); // Arrival Proved

    MPI_Comm_split(W, rank ? 0 : MPI_UNDEFINED, 0, &part);
    MPI_Barrier(or_all(part)); // Arrival Open

    MPI_Comm_split(W, rank % 2, 0, &part);
    MPI_Allreduce(&rank, &sum, 1, MPI_INT, MPI_SUM, part);
    MPI_Barrier(sum > 2 ? part : W); // Arrival Open
    MPI_Comm both[2] = {W, part};
    MPI_Barrier(both[sum % 2]); // Arrival Open
}

static void by_address(void)
{
    if ((unsigned long)malloc(1) % 64)
        MPI_Barrier(W); // Arrival Open
}

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(W, &rank);
    a_copy_is_another();
    made_in_each_arm();
    started_in_either_order();
    chosen(argc % 3);
    by_address();
    return MPI_Finalize();
}
