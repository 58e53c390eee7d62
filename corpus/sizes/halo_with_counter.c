// options: -n 100
// verdict: verified
// safe: 1..
// proved: yes

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    double row[10] = {0};
    MPI_Request requests[4];

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    for (int step = 0; step < 1000000; step++) {
        int pending = 0;
        if (rank > 0) {
            MPI_Irecv(&row[0], 1, MPI_DOUBLE, rank - 1, 0, MPI_COMM_WORLD, &requests[pending++]);
            MPI_Isend(&row[1], 1, MPI_DOUBLE, rank - 1, 1, MPI_COMM_WORLD, &requests[pending++]);
        }
        if (rank + 1 < size) {
            MPI_Irecv(&row[9], 1, MPI_DOUBLE, rank + 1, 1, MPI_COMM_WORLD, &requests[pending++]);
            MPI_Isend(&row[8], 1, MPI_DOUBLE, rank + 1, 0, MPI_COMM_WORLD, &requests[pending++]);
        }
        MPI_Waitall(pending, requests, MPI_STATUSES_IGNORE);
        for (int i = 1; i < 9; i++)
            row[i] = (row[i - 1] + row[i + 1]) / 2;
    }

    MPI_Finalize();
    return 0;
}
