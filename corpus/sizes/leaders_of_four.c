// options: -n 100
// verdict: verified
// safe: 4.. step 4
// proved: yes

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int x = 0;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    int leader = rank - rank % 4;
    if (rank == leader)
        for (int member = 1; member < 4; member++)
            MPI_Recv(&x, 1, MPI_INT, leader + member, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    else
        MPI_Send(&x, 1, MPI_INT, leader, 0, MPI_COMM_WORLD);

    MPI_Finalize();
    return 0;
}
