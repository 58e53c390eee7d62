// options: -n 100
// verdict: verified
// safe: 1..
// proved: yes

#include <mpi.h>
#include <math.h>

int main(int argc, char **argv)
{
    int rank, size;
    double cell[3] = {0};

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int up = rank > 0 ? rank - 1 : MPI_PROC_NULL;
    int down = rank < size - 1 ? rank + 1 : MPI_PROC_NULL;
    double change;
    cell[1] = rank;
    do {
        MPI_Sendrecv(&cell[1], 1, MPI_DOUBLE, down, 0, &cell[0], 1, MPI_DOUBLE, up, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Sendrecv(&cell[1], 1, MPI_DOUBLE, up, 1, &cell[2], 1, MPI_DOUBLE, down, 1, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        double next = (cell[0] + cell[2]) / 4, mine = fabs(next - cell[1]);
        cell[1] = next;
        MPI_Allreduce(&mine, &change, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    } while (change > 1e-3);

    MPI_Finalize();
    return 0;
}
