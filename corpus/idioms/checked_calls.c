// Calls inside a macro, and a chain of tests of their results.
// options: -n 8
// verdict: verified
#include <mpi.h>

#define CHECK(call) do { if ((call) != MPI_SUCCESS) MPI_Abort(MPI_COMM_WORLD, 2); } while (0)

int main(int argc, char **argv) {
    int me, np;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &me);
    MPI_Comm_size(MPI_COMM_WORLD, &np);
    int in, out = me;
    MPI_Request request;
    int code = MPI_Irecv(&in, 1, MPI_INT, (me + np - 1) % np, 0, MPI_COMM_WORLD, &request);
    if (code == MPI_SUCCESS) code = MPI_Send(&out, 1, MPI_INT, (me + 1) % np, 0, MPI_COMM_WORLD);
    if (code == MPI_SUCCESS) CHECK(MPI_Wait(&request, MPI_STATUS_IGNORE));
    MPI_Finalize();
    return 0;
}
