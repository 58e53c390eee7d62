#include <mpi.h>
#include <stdlib.h>

enum { TOKEN };

int main(int argc, char **argv)
{
    int rank, size, laps = 0;
    long token = 0;
    double part = 0, total;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    if (size < 2)
        MPI_Abort(MPI_COMM_WORLD, 1);

    if (rank == 0)
        laps = atoi(argv[1]);
    MPI_Bcast(&laps, 1, MPI_INT, 0, MPI_COMM_WORLD);
    for (int lap = 0; lap < laps; lap++) {
        if (rank > 0)
            MPI_Recv(&token, 1, MPI_LONG, rank - 1, TOKEN, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Send(&token, 1, MPI_LONG, (rank + 1) % size, TOKEN, MPI_COMM_WORLD);
        if (rank == 0)
            MPI_Recv(&token, 1, MPI_LONG, size - 1, TOKEN, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
    MPI_Reduce(&part, &total, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);

    MPI_Finalize();
    return 0;
}
