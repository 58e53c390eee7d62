// Each rank puts its edge into its neighbour, for any number of steps.
// options: -n 8
// verdict: verified
#include <mpi.h>

int main(int argc, char **argv) {
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    double cells[6] = {0};
    MPI_Win window;
    MPI_Win_create(cells, sizeof cells, sizeof(double), MPI_INFO_NULL, MPI_COMM_WORLD, &window);
    for (int step = 0; step < argc; step++) {
        MPI_Win_fence(MPI_MODE_NOPRECEDE, window);
        MPI_Put(&cells[4], 1, MPI_DOUBLE, (rank + 1) % size, 0, 1, MPI_DOUBLE, window);
        MPI_Win_fence(MPI_MODE_NOSUCCEED, window);
        for (int i = 4; i > 0; i--)
            cells[i] = (cells[i] + cells[i - 1]) / 2;
    }
    MPI_Win_free(&window);
    MPI_Finalize();
    return 0;
}
