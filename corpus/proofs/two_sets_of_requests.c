// Even and odd steps start their own persistent requests, and take the halos in whatever order they come.
// verdict: verified
// safe: 1..
// proved: yes
#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    int peers[2] = {(rank + 1) % size, (rank + size - 1) % size};
    double edge[2][2] = {{0}}, halo[2][2];
    MPI_Request sends[2][2], receives[2][2];
    for (int set = 0; set < 2; set++)
        for (int way = 0; way < 2; way++) {
            MPI_Send_init(&edge[set][way], 1, MPI_DOUBLE, peers[way], way, MPI_COMM_WORLD, &sends[set][way]);
            MPI_Recv_init(&halo[set][way], 1, MPI_DOUBLE, peers[way], 1 - way, MPI_COMM_WORLD, &receives[set][way]);
        }
    for (int step = 0; step < 1000; step++) {
        int set = step % 2, which;
        for (int way = 0; way < 2; way++)
            MPI_Start(&receives[set][way]);
        for (int way = 0; way < 2; way++)
            MPI_Start(&sends[set][way]);
        for (int way = 0; way < 2; way++)
            MPI_Waitany(2, receives[set], &which, MPI_STATUS_IGNORE);
        MPI_Waitall(2, sends[set], MPI_STATUSES_IGNORE);
    }
    for (int set = 0; set < 2; set++)
        for (int way = 0; way < 2; way++) {
            MPI_Request_free(&sends[set][way]);
            MPI_Request_free(&receives[set][way]);
        }
    MPI_Finalize();
    return 0;
}
