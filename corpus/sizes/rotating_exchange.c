// options: -n 100
// verdict: verified
// safe: 1..
// proved: yes
// least: 4

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0, y = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    for (int phase = 1; phase < size; phase++) {
        int to = (rank + phase) % size, from = (rank - phase + size) % size;
        MPI_Sendrecv(&x, 1, MPI_INT, to, phase, &y, 1, MPI_INT, from, phase, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }

    MPI_Finalize();
    return 0;
}
