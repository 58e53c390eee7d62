#include <mpi.h>

void forgets_the_outsiders(int takes_part, MPI_Comm all)
{
    MPI_Comm some;
    MPI_Comm_split(all, takes_part ? 0 : MPI_UNDEFINED, 0, &some);
    if (some == MPI_COMM_NULL) {
        MPI_Barrier(all); // Arrival Suspected
        return;
    }
    MPI_Comm_free(&some);
}

static int join(int takes_part, MPI_Comm world, MPI_Comm *some)
{
    MPI_Comm_split(world, takes_part ? 0 : MPI_UNDEFINED, 0, some);
    if (*some != MPI_COMM_NULL)
        return 1;
    MPI_Barrier(world); // Arrival Open
    return 0;
}

void meets_the_outsiders(int takes_part, MPI_Comm world)
{
    MPI_Comm some;
    if (!join(takes_part, world, &some))
        return;
    MPI_Comm_free(&some);
    MPI_Barrier(world); // Arrival Open
}
