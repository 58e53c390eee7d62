// options: -n 5
// verdict: error

#include <mpi.h>
#include <stdio.h>

struct team {
    MPI_Comm comm;
    int rank;
};

static struct team split_team(MPI_Comm parent, int color, int key) {
    struct team t = { MPI_COMM_NULL, -1 };
    MPI_Comm_split(parent, color, key, &t.comm);
    MPI_Comm_rank(t.comm, &t.rank); // expect: invalid-argument
    return t;
}

int main(int argc, char* argv[]) {
    int rank, p, side = 1;

    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &p);

    // largest square process grid that fits
    while ((side + 1) * (side + 1) <= p)
        side++;
    int in_grid = rank < side * side;
    struct team t = split_team(MPI_COMM_WORLD, in_grid ? 0 : MPI_UNDEFINED, rank);

    if (in_grid) {
        int diag = (t.rank / side == t.rank % side), trace = 0;
        MPI_Reduce(&diag, &trace, 1, MPI_INT, MPI_SUM, 0, t.comm);
        if (t.rank == 0)
            printf("%dx%d grid, trace %d\n", side, side, trace);
        MPI_Comm_free(&t.comm);
    }

    MPI_Finalize();
    return 0;
}
