// A token goes round a ring from the middle. Teams of four then sum what they have.
// verdict: verified
// safe: 2..
// proved: yes
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int token = 0, sum, next = (rank + 1) % size, previous = (rank + size - 1) % size;
    if (rank != size / 2)
        MPI_Recv(&token, 1, MPI_INT, previous, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Send(&token, 1, MPI_INT, next, 0, MPI_COMM_WORLD);
    if (rank == size / 2)
        MPI_Recv(&token, 1, MPI_INT, previous, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Comm team;
    MPI_Comm_split(MPI_COMM_WORLD, rank / 4, rank, &team);
    MPI_Allreduce(&token, &sum, 1, MPI_INT, MPI_SUM, team);
    MPI_Comm_free(&team);
    MPI_Finalize();
    return 0;
}
