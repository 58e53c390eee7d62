// options: -n 4
// verdict: error

#include <mpi.h>
#include <stdio.h>

typedef struct {
    double sum;
    double count;
} partial_t;

static void fold(partial_t *p, int rank, int nranks)
{
    int active = nranks;

    while (active > 1) {
        int keep = (active + 1) / 2;
        double msg[2];

        if (rank >= keep) {
            msg[0] = p->sum;
            msg[1] = p->count;
            MPI_Send(msg, 2, MPI_DOUBLE, rank - keep, 0, MPI_COMM_WORLD); // expect: unreceived-message|buffering-deadlock
        } else if (rank + keep < active) {
            MPI_Recv(msg, 2, MPI_DOUBLE, rank + keep, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
            p->sum += msg[0];
            p->count += msg[1];
        }
        active = keep;
    }
}

int main(int argc, char **argv)
{
    int rank, nranks;
    partial_t p = { 0.0, 0.0 };

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &nranks);

    for (int i = rank; i < 100; i += nranks) {
        p.sum += i;
        p.count += 1.0;
    }
    fold(&p, rank, nranks);
    if (rank == 0)
        printf("mean = %f\n", p.sum / p.count);

    MPI_Finalize();
    return 0;
}
