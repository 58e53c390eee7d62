// options: -n 2
// verdict: verified
/* MPI 4.0, 9.3: making one communicator fatal leaves the handler of another alone. */
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    MPI_Comm lib;
    MPI_Comm_dup(MPI_COMM_WORLD, &lib);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_set_errhandler(lib, MPI_ERRORS_ARE_FATAL);
    int x = 0;
    if (MPI_Send(&x, 1, MPI_INT, size, 0, MPI_COMM_WORLD) != MPI_SUCCESS)
        x = 1;
    MPI_Comm_free(&lib);
    MPI_Finalize();
    return 0;
}
