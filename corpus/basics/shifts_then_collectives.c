// options: -n 100
// verdict: verified
// safe: 9..
// proved: yes
// least: 9

#include <mpi.h>

int main(int argc, char **argv)
{
    int rank, size;
    int in[3], out = 0;
    MPI_Request first, second;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);

    if (rank <= 7) {
        MPI_Irecv(&in[0], 1, MPI_INT, rank + 1, 0, MPI_COMM_WORLD, &first);
        MPI_Isend(&out, 1, MPI_INT, rank + 1, 0, MPI_COMM_WORLD, &second);
        MPI_Recv(&in[1], 1, MPI_INT, rank + 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        MPI_Wait(&first, MPI_STATUS_IGNORE);
        MPI_Wait(&second, MPI_STATUS_IGNORE);
        MPI_Wait(&first, MPI_STATUS_IGNORE);
    }
    if (rank >= 1 && rank <= 8) {
        MPI_Irecv(&in[2], 1, MPI_INT, rank - 1, 0, MPI_COMM_WORLD, &first);
        MPI_Isend(&out, 1, MPI_INT, rank - 1, 0, MPI_COMM_WORLD, &second);
        MPI_Send(&out, 1, MPI_INT, rank - 1, 0, MPI_COMM_WORLD);
        MPI_Wait(&second, MPI_STATUS_IGNORE);
        MPI_Wait(&first, MPI_STATUS_IGNORE);
    }

    int root = 4;
    root = root + 1;
    MPI_Comm comm = MPI_COMM_WORLD;
    if (rank == 0 || rank == 2)
        MPI_Reduce(&out, &in[0], 1, MPI_INT, MPI_SUM, root, comm);
    else
        MPI_Reduce(&out, &in[1], 1, MPI_INT, MPI_SUM, root, comm);
    MPI_Bcast(&out, 1, MPI_INT, 0, comm);

    MPI_Finalize();
    return 0;
}
