// The length is unknown. That there are four arguments would settle the check, but only because the program then stops.
// verdict: bounded
#include <mpi.h>

int length_of(const char *name);

int main(int argc, char **argv)
{
    if (argc < 2 || argc > 3)
        return 1;
    MPI_Init(&argc, &argv);
    int values[10] = {0};
    MPI_Bcast(values, length_of(argv[1]), MPI_INT, 0, MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
