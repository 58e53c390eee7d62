// options: -n 2
// verdict: verified|bounded
#include <mpi.h>
#include <time.h>

int main(int argc, char **argv)
{
    MPI_Init(&argc, &argv);
    time_t start = time(NULL);
    MPI_Barrier(MPI_COMM_WORLD);
    if (time(NULL) < start)
        MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
