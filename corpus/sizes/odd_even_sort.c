// options: -n 100
// verdict: verified
// safe: 1..
// proved: yes

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0, y = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    for (int phase = 0; phase < size; phase++) {
        int partner = (phase + rank) % 2 == 0 ? rank + 1 : rank - 1;
        if (partner < 0 || partner >= size)
            continue;
        MPI_Sendrecv(&x, 1, MPI_INT, partner, 0, &y, 1, MPI_INT, partner, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        if ((rank < partner) == (y < x))
            x = y;
    }

    MPI_Finalize();
    return 0;
}
