#include <stdlib.h>
#include "mesh.h"

int main(int argc, char **argv)
{
    int rank, value = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    log_message(MPI_COMM_WORLD, "start");

    if (rank == 0 || (argc == 3 && atoi(argv[2]) == 10))
        MPI_Bcast(&value, 1, MPI_INT, ROOT, MPI_COMM_WORLD);
    if (read_mesh_size() > 100)
        MPI_Barrier(MPI_COMM_WORLD);
    swap(rank);

    MPI_Finalize();
    return 0;
}
